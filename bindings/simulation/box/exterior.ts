// What lies beyond one open end of a box. There a step is X ⊗ Y: Y is the product of the passes along the end's axis, and
// has constant coefficients, while X is all the rest. The kernels of Y then hold whatever X is, if X also acts on the
// history. So the history is kept as extra cells of the axis, and the corners need no treatment of their own.
import { Complex } from 'complex.js';
import { survey } from '../../analysis/von-neumann.js';
import type { Accuracy, Fit } from '../../boundary/compressed/fit.js';
import { refusal } from '../../errors.js';
import { evaluate } from '../../problem/evaluate.js';
import { describePoint, indicesAt, windowRegion } from '../../problem/grid.js';
import type { Side } from '../../scheme/ends.js';
import { exteriorStencil } from '../../scheme/exterior.js';
import { type Factorisation, factorise } from '../../scheme/factorisation.js';
import { type Model, scopeAt } from '../../scheme/model.js';
import { freeze, mirror, type Stencil, trim } from '../../scheme/stencil.js';
import { type AxisPass, isImplicit } from './passes.js';

/** The passes of one axis in the order in which the history sees them: the last solve comes last. */
export function cycleOf(passes: readonly AxisPass[]): AxisPass[] {
  const start = passes.findLastIndex(isImplicit) + 1;
  return [...passes.slice(start), ...passes.slice(0, start)];
}

export class Exterior {
  /** Of Y divided by its gain. */
  readonly factorisation: Factorisation;
  /** The most that Y amplifies a wave. X may undo any growth or decay, so the fit is made for a gain of 1. */
  readonly gain: number;
  private readonly corner: number[];

  constructor(
    private readonly model: Model,
    readonly cycle: readonly AxisPass[],
    readonly axis: number,
    readonly side: Side,
  ) {
    this.corner = model.grid.map(({ points }, a) => (a === axis && side === 'upper' ? points - 1 : 0));
    const frozen = cycle.map((pass) => freeze(pass, scopeAt(model, 0), this.corner));
    const { excess, largest } = survey(frozen, model.grid.length);
    this.gain = Math.abs(excess) > 1 ? largest?.root.abs() || 1 : 1;
    const { lowest, rows } = this.stencil(cycle);
    this.factorisation = factorise({ lowest, rows: [rows[0].map((value) => value.div(this.gain)), rows[1]] });
    if (lowest + this.factorisation.inner !== 0) {
      const complaint = 'its newest level is centred on different cells at the two ends of an axis. Use one centre.';
      throw refusal('UNSUPPORTED', cycle[cycle.length - 1].key, complaint);
    }
  }

  /** Whether anything that leaves can come back. */
  get remembers(): boolean {
    return this.factorisation.inner > 0 && this.factorisation.outer > 0;
  }

  /** The product of some passes, turned so that this end is the upper one. */
  stencil(stages: readonly AxisPass[]): Stencil {
    if (stages.length === 0) return { lowest: 0, rows: [[Complex.ONE.neg()], [Complex.ONE]] };
    const stencil = trim(exteriorStencil({ ...this.model, stages }, this.axis, this.side));
    return this.side === 'upper' ? stencil : mirror(stencil);
  }

  /** Refuses coefficients of Y that, at time t, differ along this face or from those at the start. */
  check(t: number, { tolerance }: Accuracy): void {
    const { model, axis, corner } = this;
    const face = { first: corner, shape: windowRegion(model.grid).shape.with(axis, 1) };
    for (const pass of this.cycle) {
      const expected = freeze(pass, scopeAt(model, 0), corner).terms.map((term) => term.coefficient);
      const allowed = Math.max(8 * Number.EPSILON, tolerance / 100) * Math.max(...expected.map((value) => value.abs()));
      pass.terms.forEach(({ coefficient }, k) => {
        const { re, im } = evaluate(pass.key, coefficient, { ...scopeAt(model, t), frozen: true }, face);
        const gapAt = (at: number): number => expected[k].sub(re[at], im?.[at] ?? 0).abs();
        const at = re.findIndex((_, cell) => gapAt(cell) > allowed);
        if (at < 0) return;
        const { name } = model.grid[axis];
        throw refusal(
          'UNSUPPORTED',
          pass.key,
          `a coefficient of the step along ${name} at ${describePoint(model.grid, indicesAt(face, at))}` +
            `${t ? `, t = ${+t.toPrecision(6)},` : ''} differs by ${gapAt(at).toPrecision(2)} from that at ` +
            `${describePoint(model.grid, corner)}${t ? ', t = 0' : ''}, but it must be constant on an open end of ` +
            `${name}. Confine the change to the inside, or move it to a stage that reads no neighbours.`,
        );
      });
    }
  }
}

/** An open end with the fit that stands for it. An end that remembers nothing has no poles. */
export interface FittedEnd {
  exterior: Exterior;
  fit: Fit;
}
