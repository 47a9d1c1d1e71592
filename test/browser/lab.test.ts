// The playground's computations and links, which need no browser.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { solve } from '../../bindings/index.js';
import { largestGap } from '../../bindings/samples.js';
import { fieldAtFault, fieldNames, toProblem } from '../../playground/draft.js';
import { Comparison } from '../../playground/lab/comparison.js';
import { absorbingRun } from '../../playground/lab/layer.js';
import { Reference } from '../../playground/lab/reference.js';
import { fromFragment, toFragment } from '../../playground/link.js';
import { presets } from '../../playground/presets.js';

const stored = readFileSync(new URL('../fixtures/playground-link-v1.txt', import.meta.url), 'utf8');
const draft = fromFragment(stored);

test.each(presets.filter(({ draft }) => draft.axes === '1'))(
  'in $name, only the transparent run is exact',
  (preset) => {
    const comparison = new Comparison(toProblem(preset.draft));
    const batch = Math.floor(comparison.setting.steps / 10);
    const errors = Array.from({ length: 10 }, () => comparison.advance(batch).measures);
    const [transparent, walls, layer] = [0, 1, 2].map((k) => Math.max(...errors.map((measures) => measures[k])));
    expect(transparent).toBeLessThan(1e-11);
    expect(layer).toBeGreaterThan(1e4 * transparent);
    expect(walls).toBeGreaterThan(layer);
  },
);

test('the layer changes nothing until a wave has reached it, even with a jump on a grid point', () => {
  const change = { parameters: 'a = 0.5 + 0.4*(x > 0.3)', initial: '(abs(x) < 0.45)' };
  const problem = toProblem({ ...draft, ...change });
  const layer = absorbingRun(problem, 80);
  layer.step(20);
  expect(largestGap(layer.field(), solve(problem, { steps: 20 }).field)).toBeLessThan(1e-13);
});

test('the wide domain widens as heat spreads, and does not follow a wrong candidate', () => {
  const problem = toProblem({ ...draft, scheme: 'heat-bdf2', parameters: '', dt: '1' });
  const { field } = solve(problem, { steps: 200 });
  const wrong = { re: field.re.map((value) => value + 1e-6) };
  expect(largestGap(new Reference(problem, 200).fieldAt(200, field), field)).toBeLessThan(1e-12);
  expect(largestGap(new Reference(problem, 200).fieldAt(200, wrong), wrong)).toBeCloseTo(1e-6, 8);
});

test('a stored link of version 1 gives its problem', () => {
  expect(toProblem(draft)).toEqual({
    scheme: 'lax-wendroff',
    parameters: { a: -0.5 },
    grid: { x: { from: -3, to: 3, points: 61 } },
    dt: 0.1,
    initial: 'exp(-(x+0.25)^2)',
    until: 8,
  });
});

test('a link keeps any text', () => {
  const texts = Object.fromEntries(fieldNames.map((name) => [name, fc.string({ unit: 'grapheme' })]));
  const drafts = fc.record({ ...texts, axes: fc.constantFrom('1', '2') });
  const survives = (any) => void expect(fromFragment(new URL(toFragment(any), 'http://localhost').hash)).toEqual(any);
  fc.assert(fc.property(drafts, survives), { seed: 1 });
});

test('a link that is cut short anywhere, or is newer, is refused', () => {
  for (let length = 0; length < stored.length; length++) {
    expect(() => fromFragment(stored.slice(0, length))).toThrow(/incomplete/);
  }
  expect(() => fromFragment(stored.replace('v=1', 'v=2'))).toThrow(/another version/);
});

test.each([
  ['scheme', 'u[n+1,j] = u[n,j]^2'],
  ['potential', '2*q'],
  ['potential', 'x*sin(t)'],
  ['parameters', 'a'],
  ['parameters', 'a = 1; a = 2'],
  ['parameters', 'a = sin('],
  ['initial', ''],
  ['initial', '1; 2'],
  ['from', '1,5'],
  ['to', '-4'],
  ['points', '2.5'],
  ['points', '1e6'],
  ['dt', '0.3'],
  ['until', '0'],
  ['until', '1e9'],
  ['until', '1e99'],
])('a fault in %s (%j) is blamed on that field', (name, text) => {
  const faulty = { ...(name === 'potential' ? presets[0].draft : draft), [name]: text };
  const attempt = async () => new Comparison(toProblem(faulty)).advance(2);
  return expect(attempt().catch((error) => fieldAtFault(error, faulty))).resolves.toBe(name);
});
