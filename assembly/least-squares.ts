// Dense real least squares by Householder reflections, for the rational fits of the compressed history.
import { addProduct, imaginaryPart, realPart } from './complex';

/** Eight numbers at a time: it reads up to seven past `bytes`, which must be zero in `a`. */
function dot(a: usize, b: usize, bytes: usize): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  for (let end = a + bytes; a < end; a += 64, b += 64) {
    first = addProduct(first, v128.load(a), v128.load(b));
    second = addProduct(second, v128.load(a, 16), v128.load(b, 16));
    third = addProduct(third, v128.load(a, 32), v128.load(b, 32));
    fourth = addProduct(fourth, v128.load(a, 48), v128.load(b, 48));
  }
  const sum = f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth));
  return realPart(sum) + imaginaryPart(sum);
}

/** b += factor · a, with the same overrun as `dot`. */
function addMultiple(a: usize, b: usize, bytes: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (let end = a + bytes; a < end; a += 64, b += 64) {
    v128.store(b, addProduct(v128.load(b), factors, v128.load(a)));
    v128.store(b, addProduct(v128.load(b, 16), factors, v128.load(a, 16)), 16);
    v128.store(b, addProduct(v128.load(b, 32), factors, v128.load(a, 32)), 32);
    v128.store(b, addProduct(v128.load(b, 48), factors, v128.load(a, 48)), 48);
  }
}

/**
 * Minimises |A·x − b|² + ε² Σ |column k|² x[k]². The second term is as large as the round-off of A·x, and so forbids
 * solutions that only work by cancellation. `matrix` holds the columns of A and then b, `stride` bytes apart, each with
 * at least `columns` + 8 zeros below its `rows` entries. It is destroyed, and x is left at the top of b.
 */
export function solveLeastSquares(matrix: usize, rows: i32, columns: i32, stride: usize): void {
  const bytes = (<usize>rows) << 3;
  const right = matrix + columns * stride;
  for (let column = matrix, below = bytes; column < right; column += stride, below += 8) {
    store<f64>(column + below, f64.EPSILON * sqrt(dot(column, column, bytes)) + 1e-100);
  }
  for (let k = 0; k < columns; k++) {
    const top = matrix + k * (stride + 8);
    const head = load<f64>(top);
    const diagonal = -copysign(sqrt(dot(top, top, bytes + 8)), head);
    store<f64>(top, head - diagonal);
    const scale = 1 / (diagonal * (head - diagonal));
    for (let other = top + stride, left = columns - k; left > 0; other += stride, left--) {
      addMultiple(top, other, bytes + 8, scale * dot(top, other, bytes + 8));
    }
    store<f64>(top, diagonal);
  }
  for (let k = columns - 1; k >= 0; k--) {
    const column = matrix + k * stride;
    const value = load<f64>(right + 8 * k) / load<f64>(column + 8 * k);
    store<f64>(right + 8 * k, value);
    for (let at: usize = 0; at < <usize>(8 * k); at += 8) {
      store<f64>(right + at, load<f64>(right + at) - value * load<f64>(column + at));
    }
  }
}
