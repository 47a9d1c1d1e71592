// Sums of partial fractions, Σ weights[j] / (z − poles[j]), on typed arrays because fits evaluate millions of terms.
import { Complex } from 'complex.js';

export function toPairs(values: readonly Complex[]): Float64Array {
  const pairs = new Float64Array(2 * values.length);
  values.forEach(({ re, im }, k) => {
    pairs[2 * k] = re;
    pairs[2 * k + 1] = im;
  });
  return pairs;
}

export function fromPairs(pairs: Float64Array): Complex[] {
  return Array.from({ length: pairs.length / 2 }, (_, k) => new Complex(pairs[2 * k], pairs[2 * k + 1]));
}

/** Poles and weights are [re, im] pairs. A pole at z itself is left out. */
export function sumOfFractions(poles: Float64Array, weights: Float64Array, z: Complex): Complex {
  let re = 0;
  let im = 0;
  for (let j = 0; j < poles.length; j += 2) {
    const x = z.re - poles[j];
    const y = z.im - poles[j + 1];
    const size = x * x + y * y;
    if (size === 0) continue;
    const inverse = 1 / size;
    re += (weights[j] * x + weights[j + 1] * y) * inverse;
    im += (weights[j + 1] * x - weights[j] * y) * inverse;
  }
  return new Complex(re, im);
}

/** Σ weights[j] / (z − poles[j])², which is minus the derivative of `sumOfFractions`. */
export function sumOfSquaredFractions(poles: Float64Array, weights: Float64Array, z: Complex): Complex {
  let re = 0;
  let im = 0;
  for (let j = 0; j < poles.length; j += 2) {
    const a = z.re - poles[j];
    const b = z.im - poles[j + 1];
    const inverse = 1 / (a * a + b * b) ** 2;
    const x = (a * a - b * b) * inverse;
    const y = 2 * a * b * inverse;
    re += weights[j] * x + weights[j + 1] * y;
    im += weights[j + 1] * x - weights[j] * y;
  }
  return new Complex(re, im);
}

/** column[i] = scales[i] · (values[i] − offset) / (points[i] − pole). All but `scales` are [re, im] pairs. */
export function writeQuotients(
  column: Float64Array,
  { points, values, scales }: { points: Float64Array; values?: Float64Array; scales: Float64Array },
  pole: Complex,
  offset: Complex,
): void {
  for (let i = 0; i < points.length; i += 2) {
    const x = points[i] - pole.re;
    const y = points[i + 1] - pole.im;
    const a = (values ? values[i] : 0) - offset.re;
    const b = (values ? values[i + 1] : 0) - offset.im;
    const scale = scales[i >> 1] / (x * x + y * y);
    column[i] = scale * (a * x + b * y);
    column[i + 1] = scale * (b * x - a * y);
  }
}
