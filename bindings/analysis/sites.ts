// The few grid points whose frozen coefficients stand for the whole window.
import { evaluate } from '../problem/evaluate.js';
import { type Expression, SPACE, TIME } from '../problem/expression.js';
import { describePoint, indicesAt, regionSize } from '../problem/grid.js';
import { dependencies } from '../scheme/formula.js';
import { type Model, scopeAt } from '../scheme/model.js';
import { freeze, type FrozenScheme } from '../scheme/stencil.js';

export interface Site {
  indices: number[];
  stages: FrozenScheme[];
  /** These are also the coefficients beyond an end. */
  corner: boolean;
}

/** Points evaluated at a time, and points spread evenly over a line. */
const SLAB = 1 << 16;
const SPREAD = 33;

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

/** Where the real part, the imaginary part and the modulus of an expression are least and greatest. */
function extremes(model: Model, key: string, node: Expression, t: number): number[][] {
  const shape = model.grid.map(({ points }, axis) => (node.depends & (1 << axis) ? points : 1));
  const origin = shape.map(() => 0);
  const cut = shape.findIndex((points) => points > 1);
  if (cut < 0) return [];
  const stride = regionSize({ first: origin, shape }) / shape[cut];
  const rows = Math.ceil(SLAB / stride);
  const best = new Float64Array(6).fill(-Infinity);
  const where = new Int32Array(6);
  for (let row = 0; row < shape[cut]; row += rows) {
    const region = { first: origin.with(cut, row), shape: shape.with(cut, Math.min(rows, shape[cut] - row)) };
    const { re, im } = evaluate(key, node, { ...scopeAt(model, t), frozen: true }, region);
    for (let k = 0; k < re.length; k++) {
      const b = im ? im[k] : 0;
      for (let slot = 0; slot < 6; slot++) {
        const size = slot < 2 ? re[k] : slot < 4 ? b : re[k] * re[k] + b * b;
        const value = slot & 1 ? -size : size;
        if (value <= best[slot]) continue;
        best[slot] = value;
        where[slot] = row * stride + k;
      }
    }
  }
  return Array.from(where, (position) => indicesAt({ first: origin, shape }, position));
}

/** The corners of the window, the extremes of every coefficient and, where several vary, an even spread. No two are alike. */
export function representativeSites(model: Model, t = 0): Site[] {
  const { grid, stages } = model;
  const parts = new Map<Expression, string>();
  for (const { key, terms } of stages) {
    for (const { coefficient } of terms) if (coefficient.depends & SPACE) parts.set(varyingPart(coefficient), key);
  }
  const bits = modelDependencies(model);
  const count = parts.size > 1 && grid.length < 3 ? (grid.length > 1 || bits & TIME ? 3 : SPREAD) : 2;
  const shape = grid.map((_, axis) => (bits & (1 << axis) ? count : 1));
  const lattice = { first: grid.map(() => 0), shape };
  const spread = Array.from({ length: regionSize(lattice) }, (_, k) =>
    indicesAt(lattice, k).map((index, axis) => Math.round((index * (grid[axis].points - 1)) / (count - 1))),
  );
  if (parts.size === 0) return [{ indices: spread[0], stages: freezeAll(model, spread[0], t), corner: true }];
  const points = [...spread, ...[...parts].flatMap(([node, key]) => extremes(model, key, node, t))];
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
