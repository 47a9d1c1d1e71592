// Real implicit schemes between walls, by a banded LU factored once. The sweeps are written out for each band.
import type { Samples } from '../../bindings/samples.js';

/** Up to two diagonals on each side. None of the matrices timed here needs row exchanges. */
export class BandedLU {
  private readonly lower: Float64Array[];
  /** The inverse pivots, then the diagonals above, divided by the pivot. */
  private readonly upper: Float64Array[];

  constructor(
    points: number,
    diagonals: readonly number[],
    private readonly below: number,
  ) {
    const above = diagonals.length - 1 - below;
    const rows = diagonals.map((value) => new Float64Array(points).fill(value));
    for (let j = 0; j < points; j++) {
      for (let k = 1; k <= below && j + k < points; k++) {
        const multiplier = (rows[below - k][j + k] /= rows[below][j]);
        for (let m = 1; m <= above; m++) rows[below - k + m][j + k] -= multiplier * rows[below + m][j];
      }
      for (let m = 1; m <= above; m++) rows[below + m][j] /= rows[below][j];
      rows[below][j] = 1 / rows[below][j];
    }
    this.lower = rows.slice(0, below).reverse();
    this.upper = rows.slice(below);
  }

  /** result = 2·A⁻¹u − u: a Crank–Nicolson step, in place. */
  crankNicolson(u: Float64Array, work: Float64Array): void {
    const [first, second] = this.lower;
    if (this.below === 1) for (let j = 0, last = 0; j < u.length; j++) work[j] = last = u[j] - first[j] * last;
    else {
      for (let j = 0, last = 0, older = 0; j < u.length; j++) {
        const value = (work[j] = u[j] - second[j] * older - first[j] * last);
        older = last;
        last = value;
      }
    }
    const [pivot, near, far] = this.upper;
    for (let j = u.length - 1, last = 0, older = 0; j >= 0; j--) {
      const value = pivot[j] * work[j] - far[j] * older - near[j] * last;
      older = last;
      last = value;
      u[j] = 2 * value - u[j];
    }
  }

  /** older = A⁻¹(2u − older/2), for a tridiagonal A: a BDF2 step. */
  backwardDifference(u: Float64Array, older: Float64Array): void {
    const [first] = this.lower;
    const [pivot, near] = this.upper;
    for (let j = 0, last = 0; j < u.length; j++) older[j] = last = 2 * u[j] - 0.5 * older[j] - first[j] * last;
    for (let j = u.length - 1, last = 0; j >= 0; j--) older[j] = last = pivot[j] * older[j] - near[j] * last;
  }
}

export function crankNicolson(
  initial: Float64Array,
  diagonals: readonly number[],
  below: number,
  steps: number,
): Samples {
  const factors = new BandedLU(initial.length, diagonals, below);
  const [u, work] = [initial.slice(), initial.slice()];
  for (let n = 0; n < steps; n++) factors.crankNicolson(u, work);
  return { re: u };
}

/** Both starting levels are `initial`. */
export function heatBdf2(initial: Float64Array, mu: number, steps: number): Samples {
  const factors = new BandedLU(initial.length, [-mu, 1.5 + 2 * mu, -mu], 1);
  let [u, older] = [initial.slice(), initial.slice()];
  for (let n = 0; n < steps; n++) {
    factors.backwardDifference(u, older);
    [u, older] = [older, u];
  }
  return { re: u };
}
