// Restarted GMRES (Saad and Schultz) on sheets, with modified Gram–Schmidt and Givens rotations.
import { Complex } from 'complex.js';
import type { Arena, Pointer } from '../../wasm/memory.js';
import type { Sheets } from './sheets.js';

/** The basis has as many sheets as fit in this memory, within these bounds. */
const BASIS_BYTES = 2 ** 26;
const SHORTEST_CYCLE = 20;
const LONGEST_CYCLE = 120;
/** A basis loses its orthogonality as the residual nears round-off, so a cycle that has gained this much is restarted. */
const GAIN_OF_A_CYCLE = 1e-13;
export const MOST_ITERATIONS = 3000;

export const cycleLength = (sheets: Sheets): number =>
  Math.min(Math.max(Math.floor(BASIS_BYTES / sheets.bytes), SHORTEST_CYCLE), LONGEST_CYCLE);

export class Gmres {
  private readonly basis: Pointer[] = [];
  private readonly residual: Pointer;

  /** `apply` writes the matrix times its second argument to its first. */
  constructor(
    private readonly arena: Arena,
    private readonly sheets: Sheets,
    private readonly apply: (target: Pointer, source: Pointer) => void,
  ) {
    this.residual = sheets.allocate(arena);
  }

  /** Starts from zero, and returns the norm of the residual. That is above `goal` only if the iterations ran out. */
  solve(solution: Pointer, right: Pointer, goal: number): number {
    const { sheets, residual } = this;
    const length = cycleLength(sheets);
    sheets.clear(solution);
    sheets.copy(residual, right);
    for (let left = MOST_ITERATIONS, sign = 1; ; left -= length, sign = -1) {
      const size = sheets.norm(residual);
      if (!(size > goal) || left <= 0) return size;
      const estimate = this.cycle(solution, sign * size, Math.max(goal, GAIN_OF_A_CYCLE * size), length);
      if (estimate <= goal) return estimate;
      // From here on, the sheet holds minus the residual.
      this.apply(residual, solution);
      sheets.add(residual, right, -1);
    }
  }

  /** Improves the solution, whose residual is the sheet of that name times the sign of `size`. */
  private cycle(solution: Pointer, size: number, goal: number, length: number): number {
    const { sheets, basis, residual } = this;
    const columns: Complex[][] = [];
    const rotations: { cos: Complex; sin: number }[] = [];
    const right = [new Complex(Math.abs(size), 0)];
    for (let k = 0; k < length && right[k].abs() > goal; k++) {
      basis[k] ??= sheets.allocate(this.arena);
      sheets.clear(basis[k]);
      sheets.add(basis[k], residual, 1 / size);
      this.apply(residual, basis[k]);
      const column = basis.slice(0, k + 1).map((sheet) => {
        const overlap = sheets.product(sheet, residual);
        sheets.add(residual, sheet, -overlap.re, -overlap.im);
        return overlap;
      });
      size = sheets.norm(residual);
      rotations.forEach(({ cos, sin }, m) => {
        const [upper, lower] = [column[m], column[m + 1]];
        column[m] = upper.mul(cos.conjugate()).add(lower.mul(sin));
        column[m + 1] = lower.mul(cos).sub(upper.mul(sin));
      });
      const pivot = Math.hypot(column[k].abs(), size);
      if (!(pivot > 0)) break;
      const [cos, sin] = [column[k].div(pivot), size / pivot];
      rotations.push({ cos, sin });
      columns.push(column.with(k, new Complex(pivot, 0)));
      [right[k], right[k + 1]] = [right[k].mul(cos.conjugate()), right[k].mul(-sin)];
    }
    for (let k = columns.length - 1; k >= 0; k--) {
      const weight = right[k].div(columns[k][k].re);
      for (let m = 0; m < k; m++) right[m] = right[m].sub(weight.mul(columns[k][m]));
      sheets.add(solution, basis[k], weight.re, weight.im);
    }
    return right[columns.length].abs();
  }
}
