// Crank–Nicolson for i u_t = −u_xx/2 + V u between walls, by the Thomas algorithm, factored once.
// With A = 1 + i·dt·H/2, a step is u ← 2·A⁻¹u − u, which needs no right-hand side stencil.
import type { Samples } from '../../bindings/samples.js';

export class Thomas {
  readonly re: Float64Array;
  readonly im: Float64Array;
  private readonly pivotRe: Float64Array;
  private readonly pivotIm: Float64Array;
  private readonly workRe: Float64Array;
  private readonly workIm: Float64Array;
  /** The off-diagonal entries are −i·coupling. */
  private readonly coupling: number;

  /** `ends` is added to the first and last diagonal entries. */
  constructor(
    initial: Samples,
    dt: number,
    dx: number,
    medium: { potential?: Float64Array; ends?: [number, number] } = {},
  ) {
    const points = initial.re.length;
    const { potential, ends = [0, 0] } = medium;
    this.re = initial.re.slice();
    this.im = initial.im?.slice() ?? new Float64Array(points);
    this.pivotRe = new Float64Array(points);
    this.pivotIm = new Float64Array(points);
    this.workRe = new Float64Array(points);
    this.workIm = new Float64Array(points);
    const c = (this.coupling = dt / (4 * dx * dx));
    for (let j = 0, lastRe = 0, lastIm = 0; j < points; j++) {
      const end = j === 0 || j === points - 1;
      const a = 1 + c * c * lastRe + (end ? ends[0] : 0);
      const b = 2 * c + (dt / 2) * (potential?.[j] ?? 0) + c * c * lastIm + (end ? ends[1] : 0);
      lastRe = this.pivotRe[j] = a / (a * a + b * b);
      lastIm = this.pivotIm[j] = -b / (a * a + b * b);
    }
  }

  /** The arguments are the known parts of A⁻¹u in the cells just beyond the ends. */
  step(lowerRe = 0, lowerIm = 0, upperRe = 0, upperIm = 0): void {
    const { re, im, pivotRe, pivotIm, workRe, workIm, coupling } = this;
    let p = lowerRe;
    let q = lowerIm;
    for (let j = 0; j < re.length; j++) {
      // Only the last two terms wait on the cell before.
      const a = pivotRe[j];
      const b = pivotIm[j];
      const next = a * re[j] - b * im[j] - coupling * a * q - coupling * b * p;
      q = workIm[j] = a * im[j] + b * re[j] + coupling * a * p - coupling * b * q;
      p = workRe[j] = next;
    }
    p = upperRe;
    q = upperIm;
    for (let j = re.length - 1; j >= 0; j--) {
      const a = coupling * pivotRe[j];
      const b = coupling * pivotIm[j];
      const next = workRe[j] - a * q - b * p;
      q = workIm[j] + a * p - b * q;
      p = next;
      re[j] = 2 * p - re[j];
      im[j] = 2 * q - im[j];
    }
  }

  run(steps: number): Samples {
    for (let n = 0; n < steps; n++) this.step();
    return { re: this.re, im: this.im };
  }
}
