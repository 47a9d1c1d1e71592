// The two triangular solves of a banded system, on every segment of a line at once (see lanes.ts):
//
//   upward    y[i] = b[i] + Σₖ lower[i,k] · y[i−k]
//   downward  x[i] = upper[i,0] · y[i] + Σₖ upper[i,k] · x[i+k],   and then   result[i] = x[i] + blend · old[i]
//
// A sweep waits on its own last value, so that one stays in registers and is added last. The values that a sweep starts
// from are those in the halo. A table holds the coefficient rows of each row in turn; a stride of 0 repeats one set.
import { addProduct, productIm, productRe } from './complex';
import { IMAGINARY, rowBytes } from './lanes';


@unmanaged
export class Sweep {
  order: i32;
  /** The coefficients of row 0. */
  table: usize;
  stride: usize;
}

/** One kernel for both directions. Every flag, and `order` where it is small, is a constant at each use. */
@inline function recur(
  sweep: Sweep,
  order: i32,
  first: i32,
  count: i32,
  source: usize,
  work: usize,
  result: usize,
  old: usize,
  blend: f64,
  complex: bool,
  downward: bool,
  blended: bool,
): void {
  const row = rowBytes(complex);
  const step: usize = downward ? -row : row;
  const stride: usize = downward ? -sweep.stride : sweep.stride;
  const weight = f64x2.splat(blend);
  let table = sweep.table + first * sweep.stride;
  let at = first * row;
  let re0 = v128.load(work + at - step);
  let re1 = v128.load(work + at - step, 16);
  let im0 = complex ? v128.load(work + at - step, IMAGINARY) : re0;
  let im1 = complex ? v128.load(work + at - step, IMAGINARY + 16) : re0;
  for (const end = at + count * step; at != end; at += step, table += stride) {
    const nearest = downward ? table + row : table;
    const here = work + at;
    let sumRe = partial(source + at, here, table, step, order, complex, downward, false);
    if (complex) {
      let sumIm = partial(source + at, here, table, step, order, true, downward, true);
      let aRe = v128.load(nearest);
      let aIm = v128.load(nearest, IMAGINARY);
      sumRe = order > 0 ? f64x2.sub(addProduct(sumRe, aRe, re0), f64x2.mul(aIm, im0)) : sumRe;
      im0 = order > 0 ? addProduct(addProduct(sumIm, aRe, im0), aIm, re0) : sumIm;
      re0 = sumRe;
      sumRe = partial(source + at + 16, here + 16, table + 16, step, order, true, downward, false);
      sumIm = partial(source + at + 16, here + 16, table + 16, step, order, true, downward, true);
      aRe = v128.load(nearest, 16);
      aIm = v128.load(nearest, IMAGINARY + 16);
      sumRe = order > 0 ? f64x2.sub(addProduct(sumRe, aRe, re1), f64x2.mul(aIm, im1)) : sumRe;
      im1 = order > 0 ? addProduct(addProduct(sumIm, aRe, im1), aIm, re1) : sumIm;
      re1 = sumRe;
    } else {
      re0 = order > 0 ? addProduct(sumRe, v128.load(nearest), re0) : sumRe;
      sumRe = partial(source + at + 16, here + 16, table + 16, step, order, false, downward, false);
      re1 = order > 0 ? addProduct(sumRe, v128.load(nearest, 16), re1) : sumRe;
    }
    if (!blended || order > 1) storeRow(here, re0, re1, im0, im1, complex);
    if (blended) {
      const before = old + at;
      storeRow(
        result + at,
        addProduct(re0, weight, v128.load(before)),
        addProduct(re1, weight, v128.load(before, 16)),
        complex ? addProduct(im0, weight, v128.load(before, IMAGINARY)) : im0,
        complex ? addProduct(im1, weight, v128.load(before, IMAGINARY + 16)) : im1,
        complex,
      );
    }
  }
}


@inline function storeRow(at: usize, re0: v128, re1: v128, im0: v128, im1: v128, complex: bool): void {
  v128.store(at, re0);
  v128.store(at, re1, 16);
  if (complex) {
    v128.store(at, im0, IMAGINARY);
    v128.store(at, im1, IMAGINARY + 16);
  }
}


@inline function product(a: usize, b: usize, complex: bool, imaginary: bool): v128 {
  if (!complex) return f64x2.mul(v128.load(a), v128.load(b));
  if (imaginary) return productIm(v128.load(a), v128.load(a, IMAGINARY), v128.load(b), v128.load(b, IMAGINARY));
  return productRe(v128.load(a), v128.load(a, IMAGINARY), v128.load(b), v128.load(b, IMAGINARY));
}

/** One part, for two lanes, of all the terms but that of the nearest row. */
@inline function partial(
  source: usize,
  here: usize,
  table: usize,
  step: usize,
  order: i32,
  complex: bool,
  downward: bool,
  imaginary: bool,
): v128 {
  const row = rowBytes(complex);
  const nearest = downward ? table + row : table;
  let sum = downward ? product(table, source, complex, imaginary) : v128.load(source + (imaginary ? IMAGINARY : 0));
  if (order > 2) {
    for (let k = order; k > 2; k--)
      sum = f64x2.add(sum, product(nearest + (k - 1) * row, here - k * step, complex, imaginary));
  }
  return order > 1 ? f64x2.add(sum, product(nearest + row, here - 2 * step, complex, imaginary)) : sum;
}


@inline function byShape(
  sweep: Sweep,
  first: i32,
  count: i32,
  source: usize,
  work: usize,
  result: usize,
  old: usize,
  blend: f64,
  complex: bool,
  downward: bool,
  blended: bool,
): void {
  const order = sweep.order;
  if (complex) {
    if (order == 1) recur(sweep, 1, first, count, source, work, result, old, blend, true, downward, blended);
    else recur(sweep, order, first, count, source, work, result, old, blend, true, downward, blended);
  } else if (order == 1) recur(sweep, 1, first, count, source, work, result, old, blend, false, downward, blended);
  else if (order == 2) recur(sweep, 2, first, count, source, work, result, old, blend, false, downward, blended);
  else recur(sweep, order, first, count, source, work, result, old, blend, false, downward, blended);
}

/** Rows 0 … rows − 1 of `work`, which may be `source`. */
export function sweepUp(sweep: Sweep, rows: i32, source: usize, work: usize, complex: bool): void {
  byShape(sweep, 0, rows, source, work, 0, 0, 0, complex, false, false);
}

/** Rows rows − 1 … −below of `work`, in place. */
export function sweepDown(sweep: Sweep, rows: i32, below: i32, work: usize, complex: bool): void {
  byShape(sweep, rows - 1, rows + below, work, work, 0, 0, 0, complex, true, false);
}

/** The same rows of `result`, which may be `old`. It leaves `work` undefined. */
export function sweepDownBlended(
  sweep: Sweep,
  rows: i32,
  below: i32,
  work: usize,
  result: usize,
  old: usize,
  blend: f64,
  complex: bool,
): void {
  byShape(sweep, rows - 1, rows + below, work, work, result, old, blend, complex, true, true);
}
