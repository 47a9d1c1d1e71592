// The few grid points whose frozen coefficients stand for the whole window.
import { evaluate } from '../problem/evaluate.js';
import { type Expression, SPACE, TIME } from '../problem/expression.js';
import { describePoint, indicesAt, type Region, regionSize } from '../problem/grid.js';
import { dependencies } from '../scheme/formula.js';
import { type Model, scopeAt } from '../scheme/model.js';
import { freeze, type FrozenScheme } from '../scheme/stencil.js';
import { Dispersion } from './dispersion.js';
import { modulus } from './roots.js';

export interface Site {
  indices: number[];
  stages: FrozenScheme[];
  /** These are also the coefficients beyond an end. */
  corner: boolean;
}

/** Points evaluated at a time. */
const SLAB = 1 << 16;
/** The most points that are each tried on a few waves, for steady coefficients and for those that change in time. */
const SCREENED = 8192;
const SCREENED_IN_TIME = 256;
const PROBES = [0.02, Math.PI / 3, Math.PI / 2, -Math.PI / 2, (2 * Math.PI) / 3, Math.PI];

export function modelDependencies(model: Model): number {
  return model.stages.reduce((bits, stage) => bits | dependencies(stage), 0);
}

export function freezeAll(model: Model, indices: readonly number[], t = 0, dt = model.dt): FrozenScheme[] {
  return model.stages.map((stage) => freeze(stage, { ...scopeAt(model, t), dt }, indices));
}

/** Strips constant factors and summands, so that a potential read by six coefficients is scanned once. */
function varyingPart(node: Expression): Expression {
  if (node.kind !== 'call' || !['+', '-', '*', '/', 'unary -'].includes(node.name)) return node;
  const varying = node.args.filter((arg) => arg.depends & SPACE);
  return varying.length === 1 && (node.name !== '/' || varying[0] === node.args[0]) ? varyingPart(varying[0]) : node;
}

/** The one parameter through which alone all these depend on position, if there is one. */
function commonParameter(nodes: Iterable<Expression>): Expression | undefined {
  const front = new Set(nodes);
  while (front.size > 1) {
    const deepest = [...front].reduce((a, b) => (b.depth > a.depth ? b : a));
    if (deepest.kind !== 'call') return undefined;
    front.delete(deepest);
    for (const arg of deepest.args) if (arg.depends & SPACE) front.add(arg);
  }
  return [...front].find((node) => node.kind !== 'coordinate');
}

/** The part of the window over which something with these dependencies takes all its values. */
function regionOf({ grid }: Model, bits: number): Region {
  return { first: grid.map(() => 0), shape: grid.map(({ points }, axis) => (bits & (1 << axis) ? points : 1)) };
}

/** For each of a few waves, the point where it grows fastest. Two coefficients can be at their worst together anywhere. */
function fastestGrowth(model: Model, region: Region, t: number): number[][] {
  const scope = { ...scopeAt(model, t), frozen: true };
  const values = model.stages.map(({ key, terms }) => terms.map(({ coefficient }) => evaluate(key, coefficient, scope, region)));
  const dispersion = new Dispersion(freezeAll(model, region.first, t), model.grid.length);
  const probes = PROBES.map((xi) => ({ wavenumber: model.grid.map(() => xi), growth: 0, point: 0 }));
  for (let point = 0, size = regionSize(region); point < size; point++) {
    dispersion.retune(values, point);
    for (const probe of probes) {
      dispersion.moveTo(probe.wavenumber);
      for (let k = 0; k < dispersion.degree; k++) {
        const growth = modulus(dispersion.x[k], dispersion.y[k]);
        if (growth > probe.growth + 1e-14) Object.assign(probe, { growth, point });
      }
    }
  }
  return probes.map(({ point }) => indicesAt(region, point));
}

/** Where the real part, the imaginary part and the modulus of an expression are least and greatest. */
function extremes(model: Model, key: string, node: Expression, t: number): number[][] {
  const { first: origin, shape } = regionOf(model, node.depends);
  const cut = shape.findIndex((points) => points > 1);
  if (cut < 0) return [];
  const stride = regionSize({ first: origin, shape }) / shape[cut];
  const rows = Math.ceil(SLAB / stride);
  const best = new Float64Array(6).fill(-Infinity);
  const where = new Int32Array(6);
  for (let row = 0; row < shape[cut]; row += rows) {
    const region = { first: origin.with(cut, row), shape: shape.with(cut, Math.min(rows, shape[cut] - row)) };
    const { re, im } = evaluate(key, node, { ...scopeAt(model, t), frozen: true }, region);
    const sizes = new Float64Array(re.length);
    for (let k = 0; k < re.length; k++) sizes[k] = modulus(re[k], im ? im[k] : 0);
    [re, im ?? new Float64Array(1), sizes].forEach((values, part) => {
      let [low, high] = [0, 0];
      for (let k = 1; k < values.length; k++) {
        if (values[k] < values[low]) low = k;
        else if (values[k] > values[high]) high = k;
      }
      [high, low].forEach((k, side) => {
        const [slot, value] = [2 * part + side, side ? -values[k] : values[k]];
        if (value > best[slot]) [best[slot], where[slot]] = [value, row * stride + k];
      });
    });
  }
  return Array.from(where, (position) => indicesAt({ first: origin, shape }, position));
}

/** The corners of the window, the extremes of every coefficient and, where several vary, some points between. No two are alike. */
export function representativeSites(model: Model, t = 0): Site[] {
  const { grid, stages } = model;
  const parts = new Map<Expression, string>();
  for (const { key, terms } of stages) {
    for (const { coefficient } of terms) if (coefficient.depends & SPACE) parts.set(varyingPart(coefficient), key);
  }
  const bits = modelDependencies(model);
  const region = regionOf(model, bits);
  const screened = parts.size > 1 && regionSize(region) <= (bits & TIME ? SCREENED_IN_TIME : SCREENED);
  const count = parts.size > 1 && grid.length < 3 ? (grid.length > 1 || bits & TIME || screened ? 3 : 33) : 2;
  const shape = grid.map((_, axis) => (bits & (1 << axis) ? count : 1));
  const lattice = { first: grid.map(() => 0), shape };
  const spread = Array.from({ length: regionSize(lattice) }, (_, k) =>
    indicesAt(lattice, k).map((index, axis) => Math.round((index * (grid[axis].points - 1)) / (count - 1))),
  );
  if (parts.size === 0) return [{ indices: spread[0], stages: freezeAll(model, spread[0], t), corner: true }];
  const common = regionSize(region) > SLAB && commonParameter(parts.keys());
  const scanned = common ? new Map([[common, stages[0].key]]) : parts;
  const points = [...spread, ...[...scanned].flatMap(([node, key]) => extremes(model, key, node, t))];
  if (screened) points.push(...fastestGrowth(model, region, t));
  const sites = new Map<string, Site>();
  for (const indices of new Map(points.map((point) => [point.join(), point])).values()) {
    const frozen = freezeAll(model, indices, t);
    const id = frozen.flatMap(({ terms }) => terms.map(({ coefficient }) => [coefficient.re, coefficient.im])).join();
    const corner = indices.every((index, axis) => index === 0 || index === grid[axis].points - 1);
    if (!sites.has(id) || (corner && !sites.get(id)?.corner)) sites.set(id, { indices, stages: frozen, corner });
  }
  return [...sites.values()];
}

/** Such as ` at x = 0.5 when t = 2`; empty for constant coefficients. */
export function describeSite(model: Model, indices: readonly number[], t = 0): string {
  const bits = modelDependencies(model);
  const where = bits & SPACE ? ` at ${describePoint(model.grid, indices)}` : '';
  return where + (bits & TIME ? ` when t = ${+t.toPrecision(6)}` : '');
}
