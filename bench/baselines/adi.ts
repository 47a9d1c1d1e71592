// The split Schrödinger scheme between walls: a half-step phase, Crank–Nicolson along x and then y, and the phase again.
// Each solve is u ← 2·A⁻¹u − u with pivots found once, and runs several lines side by side to hide its latency.
import type { Samples } from '../../bindings/samples.js';

/** Lines that are solved together: enough to fill the pipeline, few enough to stay in the cache. */
const BUNDLE = 8;

export class Adi {
  readonly re: Float64Array;
  readonly im: Float64Array;
  private readonly phaseRe: Float64Array;
  private readonly phaseIm: Float64Array;
  private readonly pivotRe: Float64Array;
  private readonly pivotIm: Float64Array;
  /** A bundle, cell by cell, with a row of zeros before and after it. */
  private readonly workRe: Float64Array;
  private readonly workIm: Float64Array;
  /** The off-diagonal entries are −i·coupling. */
  private readonly coupling: number;

  /** The grid is square, and `points` a multiple of 8. */
  constructor(
    initial: Samples,
    private readonly points: number,
    { dt, dx, potential }: { dt: number; dx: number; potential: Float64Array },
  ) {
    this.re = initial.re.slice();
    this.im = initial.im?.slice() ?? new Float64Array(points * points);
    this.phaseRe = potential.map((value) => Math.cos((value * dt) / 2));
    this.phaseIm = potential.map((value) => -Math.sin((value * dt) / 2));
    this.pivotRe = new Float64Array(points);
    this.pivotIm = new Float64Array(points);
    this.workRe = new Float64Array((points + 2) * BUNDLE);
    this.workIm = new Float64Array((points + 2) * BUNDLE);
    const c = (this.coupling = dt / (4 * dx * dx));
    for (let j = 0; j < points; j++) {
      const a = 1 + c * c * (j ? this.pivotRe[j - 1] : 0);
      const b = 2 * c + c * c * (j ? this.pivotIm[j - 1] : 0);
      this.pivotRe[j] = a / (a * a + b * b);
      this.pivotIm[j] = -b / (a * a + b * b);
    }
  }

  run(steps: number): Samples {
    const { points } = this;
    for (let step = 0; step < steps; step++) {
      this.turn();
      for (let line = 0; line < points; line += BUNDLE) this.solve(line, points, 1);
      for (let line = 0; line < points; line += BUNDLE) this.solve(line * points, 1, points);
      this.turn();
    }
    return this;
  }

  private turn(): void {
    const { re, im, phaseRe, phaseIm } = this;
    for (let at = 0; at < re.length; at++) {
      const a = re[at];
      const b = im[at];
      re[at] = phaseRe[at] * a - phaseIm[at] * b;
      im[at] = phaseRe[at] * b + phaseIm[at] * a;
    }
  }

  /** A bundle that starts at `first`, with these distances between cells and between lines. */
  private solve(first: number, along: number, across: number): void {
    const { re, im, pivotRe, pivotIm, workRe, workIm, coupling, points } = this;
    for (let j = 0, w = BUNDLE; j < points; j++) {
      const p = pivotRe[j];
      const q = pivotIm[j];
      for (let at = first + j * along, end = w + BUNDLE; w < end; w++, at += across) {
        const a = re[at] - coupling * workIm[w - BUNDLE];
        const b = im[at] + coupling * workRe[w - BUNDLE];
        workRe[w] = p * a - q * b;
        workIm[w] = p * b + q * a;
      }
    }
    for (let j = points - 1; j >= 0; j--) {
      const p = -coupling * pivotIm[j];
      const q = coupling * pivotRe[j];
      for (let w = (j + 1) * BUNDLE, at = first + j * along, end = w + BUNDLE; w < end; w++, at += across) {
        const a = workRe[w] + p * workRe[w + BUNDLE] - q * workIm[w + BUNDLE];
        const b = workIm[w] + p * workIm[w + BUNDLE] + q * workRe[w + BUNDLE];
        workRe[w] = a;
        workIm[w] = b;
        re[at] = 2 * a - re[at];
        im[at] = 2 * b - im[at];
      }
    }
  }
}
