// Copies cells of a field (see lanes.ts) to a plain array: `count` real parts, then any imaginary parts.
import { IMAGINARY, LANES, rowBytes } from './lanes';

import { Solver } from './solver';

/** Where a lane's share of the cells from `first` on begins, and the share before it ends. The outer lanes take the ghosts. */
@inline function shareStart(solver: Solver, lane: i32, first: i32, count: i32): i32 {
  if (lane == 0) return 0;
  return lane == LANES ? count : max(0, min(count, laneStart(solver, lane) - first));
}


@inline function laneStart(solver: Solver, lane: i32): i32 {
  return lane * solver.rows - min(lane, solver.shortLanes);
}


@inline function cellOffset(solver: Solver, lane: i32, cell: i32): usize {
  return (cell - laneStart(solver, lane)) * rowBytes(solver.complex != 0) + 8 * lane;
}


@inline function gatherPart(target: usize, at: usize, stride: usize, count: i32, noise: f64): void {
  const least = f64x2.splat(noise);
  for (; count > 1; count -= 2, at += 2 * stride, target += 16) {
    const value = v128.load64_lane(at + stride, v128.load64_zero(at), 1);
    v128.store(target, v128.andnot(value, f64x2.lt(f64x2.abs(value), least)));
  }
  if (count > 0) store<f64>(target, abs(load<f64>(at)) < noise ? 0 : load<f64>(at));
}

/** Reads the cells from `first` on. Values smaller in size than `noise` become zero. */
export function gatherCells(solver: Solver, plain: usize, field: usize, first: i32, count: i32, noise: f64): void {
  for (let lane = 0; lane < LANES; lane++) {
    const from = shareStart(solver, lane, first, count);
    const length = shareStart(solver, lane + 1, first, count) - from;
    const at = field + cellOffset(solver, lane, first + from);
    gatherPart(plain + 8 * from, at, rowBytes(solver.complex != 0), length, noise);
    if (solver.complex)
      gatherPart(plain + 8 * (count + from), at + IMAGINARY, rowBytes(solver.complex != 0), length, noise);
  }
}
