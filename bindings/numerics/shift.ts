// The Taylor shift of a polynomial, in double-double arithmetic because its whole purpose is to resolve cancellation.
import { Complex } from 'complex.js';
import type { Polynomial } from './polynomial.js';

/** The unevaluated sum of a double and its rounding error. */
type Wide = readonly [number, number];

function add([a, aLow]: Wide, [b, bLow]: Wide): Wide {
  const sum = a + b;
  const part = sum - a;
  const low = a - (sum - part) + (b - part) + aLow + bLow;
  const high = sum + low;
  return [high, low - (high - sum)];
}

/** Dekker's split into two halves whose products are exact. */
function halves(a: number): Wide {
  const spread = 134217729 * a;
  const high = spread - (spread - a);
  return [high, a - high];
}

function times([a, low]: Wide, b: number): Wide {
  const [a1, a2] = halves(a);
  const [b1, b2] = halves(b);
  const product = a * b;
  return [product, a1 * b1 - product + a1 * b2 + a2 * b1 + a2 * b2 + low * b];
}

/** The coefficients of y ↦ polynomial(centre + scale · y), each correct to round-off. */
export function shift(polynomial: Polynomial, centre: Complex, scale = 1): Complex[] {
  const re = polynomial.map((value): Wide => [value.re, 0]);
  const im = polynomial.map((value): Wide => [value.im, 0]);
  for (let done = 0; done < re.length - 1 && !centre.isZero(); done++) {
    for (let k = re.length - 2; k >= done; k--) {
      re[k] = add(re[k], add(times(re[k + 1], centre.re), times(im[k + 1], -centre.im)));
      im[k] = add(im[k], add(times(re[k + 1], centre.im), times(im[k + 1], centre.re)));
    }
  }
  return re.map(([high], k) => new Complex(high * scale ** k, im[k][0] * scale ** k));
}
