// Least squares in a family of functions, one for each of some points of the plane.
import { Complex } from 'complex.js';
import { Arena, type Pointer, view } from '../../wasm/memory.js';
import { kernelGroup } from '../../wasm/runtime.js';

const kernels = kernelGroup<{
  solveLeastSquares(matrix: Pointer, rows: number, columns: number, stride: number): void;
}>();

/** The points of a real problem, which are given on and above the real axis, each followed by its conjugate. */
export function withConjugates(points: readonly Complex[], real: boolean): Complex[] {
  return points.flatMap((point) => (real && point.im !== 0 ? [point, point.conjugate()] : [point]));
}

/**
 * The complex c that minimise |Σ c[j] · column j − target|. Columns and target are [re, im] pairs, and `write` fills
 * column j. If `real`, the points are as `withConjugates` lists them, and the coefficients get the same symmetry.
 */
export function leastSquares(
  points: readonly Complex[],
  real: boolean,
  target: Float64Array,
  write: (j: number, column: Float64Array) => void,
): Complex[] {
  const rows = target.length;
  const unknowns = real ? points.length : 2 * points.length;
  const stride = 8 * Math.ceil((rows + unknowns + 8) / 8);
  return Arena.scoped((arena) => {
    const matrix = arena.allocate(8 * stride * (unknowns + 1));
    const column = (k: number): Float64Array => view(matrix + 8 * stride * k, rows);
    points.forEach(({ im }, j) => {
      const k = real ? j : 2 * j;
      write(j, column(k));
      if (!real) turn(column(k), column(k + 1));
      else if (im < 0) combine(column(k - 1), column(k));
    });
    column(unknowns).set(target);
    kernels().solveLeastSquares(matrix, rows, unknowns, 8 * stride);
    const x = view(matrix + 8 * stride * unknowns, unknowns);
    return points.map(({ im }, j) => {
      if (!real) return new Complex(x[2 * j], x[2 * j + 1]);
      return im < 0 ? new Complex(x[j - 1], -x[j]) : new Complex(x[j], im > 0 ? x[j + 1] : 0);
    });
  });
}

/** b = i·a */
function turn(a: Float64Array, b: Float64Array): void {
  for (let k = 0; k < a.length; k += 2) {
    b[k] = -a[k + 1];
    b[k + 1] = a[k];
  }
}

/** (a, b) = (a + b, i·(a − b)) */
function combine(a: Float64Array, b: Float64Array): void {
  for (let k = 0; k < a.length; k += 2) {
    const re = a[k] - b[k];
    const im = a[k + 1] - b[k + 1];
    a[k] += b[k];
    a[k + 1] += b[k + 1];
    b[k] = -im;
    b[k + 1] = re;
  }
}
