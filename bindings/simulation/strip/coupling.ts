// Couples the modes of one stage. Its defect D and source f are applied point by point, on the band of cells where they
// act, and reach the lines as a source s = f + D·u.
//
// If D holds the newest level, that is u₀ + G·s, where u₀ is the level without s and G the response of the lines. Then
//
//   (1 − D·G)·s = f + D·(u₀ and the older levels)
//
// is solved by GMRES, with each row scaled by (the base's diagonal)/(the scheme's). That keeps the iterations from
// growing with the height of a barrier.
import { Complex } from 'complex.js';
import { refusal } from '../../errors.js';
import { dependencies } from '../../scheme/formula.js';
import { TIME } from '../../problem/expression.js';
import type { Samples } from '../../samples.js';
import type { Arena, Pointer } from '../../wasm/memory.js';
import type { Line } from '../line/line.js';
import { previewTimes, StabilityMonitor } from '../monitor.js';
import { Defect } from './defect.js';
import type { Span } from './frame.js';
import { cycleLength, Gmres, MOST_ITERATIONS } from './gmres.js';
import { checkExterior, type StripPlan } from './plan.js';
import type { Section } from './section.js';
import { Sheets } from './sheets.js';
import { type Stage, type StripTerm, valueAt } from './stage.js';

/** A right-hand side under this is lost among the subnormal numbers. */
const TINY = 1e-300;

function bandSheets(arena: Arena, plan: StripPlan, { below, above }: Stage, { from, to }: Span): Sheets {
  return new Sheets(arena, plan.complexModes, plan.frame.rows, from - below, to - from + below + above, below + above);
}

/** About the most memory that the coupling of a stage takes. */
export function couplingBytes(arena: Arena, plan: StripPlan, stage: Stage): number {
  if (!stage.band) return 0;
  const sheets = bandSheets(arena, plan, stage, stage.band);
  const terms = stage.terms.filter((term) => term.defect);
  const krylov = terms.some((term) => term.age === 0) ? cycleLength(sheets) + 4 : 0;
  return sheets.bytes * (3 * (terms.length + 1) + 2 + krylov);
}

export class Coupling {
  private readonly sheets: Sheets;
  private readonly terms: { term: StripTerm; defect: Defect; neighbours: Pointer }[];
  private readonly source?: Defect;
  /** u on the band, and s. */
  private readonly field: Pointer;
  private readonly forcing: Pointer;
  private readonly implicit?: { gmres: Gmres; scales: Pointer; work: Pointer; right: Pointer; rows: Pointer };
  private readonly monitor?: StabilityMonitor;
  /** The size of the base's diagonal, which turns the round-off of u into that of s. */
  private diagonal = 0;
  /** Lines read as zero what is negligible beside their field, so they must be tried with sources of its size. */
  private amplitude = 1;

  constructor(
    arena: Arena,
    private readonly plan: StripPlan,
    private readonly section: Section,
    private readonly stage: Stage,
    private readonly band: Span,
    private readonly lines: readonly Line[],
    start: number,
  ) {
    const { frame } = plan;
    const { scheme, sourced, centre } = stage;
    const sheets = (this.sheets = bandSheets(arena, plan, stage, band));
    this.terms = stage.terms.flatMap((term) => {
      if (!term.defect) return [];
      const spec = { expression: term.coefficient, span: term.defect, base: term.base };
      const neighbours = arena.words(frame.neighbours(term.across));
      return [{ term, defect: new Defect(arena, plan, stage, sheets, spec, start), neighbours }];
    });
    if (scheme.source && sourced) {
      const indices = frame.neighbours(frame.across.map((axis) => -centre[axis]));
      const spec = { expression: scheme.source, span: sourced, acts: (row: number) => indices[row] >= 0 };
      this.source = new Defect(arena, plan, stage, sheets, spec, start);
    }
    [this.field, this.forcing] = [sheets.allocate(arena), sheets.allocate(arena)];
    if (this.terms.some(({ term }) => term.age === 0)) {
      const [scales, work, right] = [0, 1, 2].map(() => sheets.allocate(arena));
      const gmres = new Gmres(arena, sheets, (target, source) => this.applyMatrix(target, source));
      this.implicit = { gmres, scales, work, right, rows: arena.words(frame.neighbours()) };
      this.findScales(this.implicit.scales);
    }
    if (!(dependencies(scheme) & TIME)) return;
    this.monitor = new StabilityMonitor(frame.model);
    for (const t of previewTimes(frame.model)) checkExterior(frame, stage, t);
  }

  /** Reads the coefficients and the source at time t. A refusal leaves the lines as they were. */
  refresh(t: number): void {
    this.source?.refresh(t);
    if (!this.monitor) return;
    checkExterior(this.plan.frame, this.stage, t);
    for (const { defect } of this.terms) defect.refresh(t);
    this.monitor.check(
      t,
      this.terms.map(({ defect }) => defect.inputs),
    );
    if (this.implicit) this.findScales(this.implicit.scales);
  }

  /** Gives each line the source of its next step. It returns false if a value is not finite. */
  force(step: number): boolean {
    const { sheets, forcing, implicit } = this;
    if (this.source) sheets.copy(forcing, this.source.sheet);
    else sheets.clear(forcing);
    for (let age = 1; age < this.stage.scheme.levels; age++) {
      if (!this.terms.some(({ term }) => term.age === age)) continue;
      this.addDefect(forcing, age, (line, row) => line.read(age - 1, sheets.first, row));
    }
    if (implicit) {
      this.weighSources(0);
      this.addDefect(forcing, 0, (line, row) => line.preview(sheets.first, row));
      this.scale(implicit.right, forcing);
      const size = sheets.norm(implicit.right);
      if (!Number.isFinite(size)) return false;
      const level = sheets.norm(this.field);
      const tolerance = Number.EPSILON * Math.max(1, (this.diagonal * level) / (8 * size));
      this.amplitude = Math.max(1, level);
      this.weighSources(this.amplitude);
      if (size < TINY) sheets.clear(forcing);
      else {
        const residual = implicit.gmres.solve(forcing, implicit.right, tolerance);
        if (!(residual <= tolerance)) throw notConverged(step, residual);
      }
    }
    this.weighSources(1);
    this.inject(forcing);
    return true;
  }

  private weighSources(weight: number): void {
    for (const line of this.lines) line.forcing()[0] = weight;
  }

  /** Transforms a sheet in place, and makes it the source of the lines. */
  private inject(sheet: Pointer): void {
    const { sheets, band } = this;
    this.section.toModes(sheets, sheet);
    this.lines.forEach((line, mode) => line.sources[0].write(sheets.row(sheet, mode, band.from, band.to - band.from)));
  }

  /** target += D·u for the terms of one age, where `read` gives each mode of u. */
  private addDefect(target: Pointer, age: number, read: (line: Line, row: Samples) => void): void {
    const { sheets, field } = this;
    this.lines.forEach((line, mode) => read(line, sheets.row(field, mode)));
    this.section.toPoints(sheets, field);
    for (const { term, defect, neighbours } of this.terms) {
      if (term.age === age) sheets.addTerm(target, defect.sheet, field, neighbours, term.shift);
    }
  }

  private applyMatrix(target: Pointer, source: Pointer): void {
    const { sheets, field } = this;
    const { work } = this.implicit as NonNullable<typeof this.implicit>;
    sheets.copy(field, source);
    this.inject(field);
    sheets.clear(target);
    this.addDefect(target, 0, (line, row) => line.respond(sheets.first, row));
    sheets.copy(work, source);
    sheets.add(work, target, -1 / this.amplitude);
    this.scale(target, work);
  }

  private scale(target: Pointer, source: Pointer): void {
    const { scales, rows } = this.implicit as NonNullable<typeof this.implicit>;
    this.sheets.clear(target);
    this.sheets.addTerm(target, scales, source, rows);
  }

  /** b/(b + d) for the base b and the defect d of the diagonal, or 1 where that would be larger. */
  private findScales(scales: Pointer): void {
    const { sheets, band } = this;
    const count = band.to - band.from;
    const term = this.stage.terms.find(({ age, shift, across }) => !age && !shift && !across.some(Boolean));
    const defect = this.terms.find((entry) => entry.term === term)?.defect;
    const bases = Array.from({ length: count }, (_, k) => valueAt(term?.base ?? Complex.ZERO, band.from + k));
    this.diagonal = bases.reduce((least, base) => Math.min(least, base.abs()), Infinity);
    for (let row = 0; row < sheets.rows; row++) {
      const { re, im } = sheets.row(scales, row, band.from, count);
      const added = defect && sheets.row(defect.sheet, row, band.from, count);
      bases.forEach((base, k) => {
        const ratio = base.div(base.re + (added?.re[k] ?? 0), base.im + (added?.im?.[k] ?? 0));
        const scale = ratio.abs() < 1 && !ratio.isZero() ? ratio : Complex.ONE;
        re[k] = scale.re;
        if (im) im[k] = scale.im;
      });
    }
  }
}

function notConverged(step: number, residual: number): Error {
  return refusal(
    'NOT_CONVERGED',
    'dt',
    `the solve of step ${step} still had a relative residual of ${residual.toPrecision(2)} after ${MOST_ITERATIONS} ` +
      'iterations. Use a smaller dt, coefficients that vary less across the strip, or a split scheme.',
  );
}
