// Complex polynomials as lists of coefficients, lowest power first.
import { Complex } from 'complex.js';

export type Polynomial = readonly Complex[];

export function valueAt(polynomial: Polynomial, z: Complex): Complex {
  let re = 0;
  let im = 0;
  for (let k = polynomial.length - 1; k >= 0; k--) {
    const next = re * z.re - im * z.im + polynomial[k].re;
    im = re * z.im + im * z.re + polynomial[k].im;
    re = next;
  }
  return new Complex(re, im);
}

export function derivative(polynomial: Polynomial): Complex[] {
  return polynomial.slice(1).map((value, k) => value.mul(k + 1));
}

export function multiply(a: Polynomial, b: Polynomial): Complex[] {
  const product = new Array<Complex>(Math.max(0, a.length + b.length - 1)).fill(Complex.ZERO);
  a.forEach((left, i) => b.forEach((right, j) => (product[i + j] = product[i + j].add(left.mul(right)))));
  return product;
}

/** The monic polynomial with these roots. */
export function fromRoots(values: readonly Complex[]): Complex[] {
  return values.reduce<Complex[]>((product, root) => multiply(product, [root.neg(), Complex.ONE]), [Complex.ONE]);
}

/** Starting points on circles whose radii come from the upper convex hull of log |coefficient| (the Newton polygon). */
function startingPoints(polynomial: Polynomial): Complex[] {
  const logs = polynomial.map((value) => Math.log(Math.hypot(value.re, value.im)));
  const points: Complex[] = [];
  for (let from = 0; from < logs.length - 1;) {
    const slope = (to: number): number => (logs[to] - logs[from]) / (to - from);
    let next = from + 1;
    for (let to = from + 2; to < logs.length; to++) if (slope(to) >= slope(next)) next = to;
    const radius = Math.exp(-slope(next));
    for (let k = from; k < next; k++) {
      const angle = (2 * Math.PI * k) / (next - from) + 0.7 + from;
      points.push(new Complex(radius * Math.cos(angle), radius * Math.sin(angle)));
    }
    from = next;
  }
  return points;
}

/**
 * All the finite roots, with multiplicity, by the Aberth–Ehrlich iteration.
 * Each is an exact root of a polynomial whose coefficients differ from these by round-off.
 */
export function roots(polynomial: Polynomial): Complex[] {
  const first = polynomial.findIndex((value) => !value.isZero());
  if (first < 0) return [];
  const core = polynomial.slice(first, polynomial.findLastIndex((value) => !value.isZero()) + 1);
  const origin = new Array<Complex>(first).fill(Complex.ZERO);
  if (core.length === 2) return [...origin, core[0].div(core[1]).neg()];
  // Outside the unit circle the reversed polynomial is evaluated at 1/z, so that high powers cannot overflow.
  const [inner, outer] = [core, core.toReversed()].map((values) => ({
    values,
    slope: derivative(values),
    sizes: values.map((value) => Math.hypot(value.re, value.im)),
  }));
  const found = startingPoints(core);
  const settled = found.map(() => false);
  for (let round = 0; round < 200 && settled.includes(false); round++) {
    found.forEach((z, i) => {
      if (settled[i]) return;
      const outside = z.abs() > 1;
      const { values, slope, sizes } = outside ? outer : inner;
      const at = outside ? Complex.ONE.div(z) : z;
      const value = valueAt(values, at);
      const radius = at.abs();
      settled[i] = value.abs() <= 2 * Number.EPSILON * sizes.reduceRight((sum, size) => sum * radius + size, 0);
      let pull = valueAt(slope, at).div(value);
      if (outside) pull = at.mul(pull.mul(at).neg().add(found.length));
      for (let j = 0; j < found.length; j++) if (j !== i) pull = pull.sub(Complex.ONE.div(z.sub(found[j])));
      const next = z.sub(Complex.ONE.div(pull));
      if (next.isFinite()) found[i] = next;
    });
  }
  return [...origin, ...found];
}
