import { describe, expect, test } from 'vitest';
import { clearCaches, createSimulation, memoryUsage, solve } from '../../bindings/index.js';
import { limits } from '../../bindings/limits.js';
import { Arena } from '../../bindings/wasm/memory.js';
import { cells, expectExact, expectRefusal, fieldAfter } from '../support/runs.js';

const problem = { scheme: 'schrodinger', grid: cells(30), dt: 0.5, initial: 'exp(-(x-15)^2/9 + i*x)', steps: 100 };
const chain = (count, link) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, k) => [k ? `p${k}` : 'V', k < count - 1 ? link(`p${k + 1}`) : 'x']),
  );

describe('input past a limit is refused before memory is taken', () => {
  test.each([
    ['points', { grid: cells(1e9) }, {}],
    ['points', { grid: { x: cells(5000).x, y: cells(5000, 'wall').x } }, {}],
    ['steps of exact history', { steps: 1e9 }, {}],
    ['steps', { steps: undefined, until: 1e300 }, {}],
    ['points across the stencil', { scheme: 'u[n+1,j] = u[n,j+20]/2 + u[n,j-20]/2' }, {}],
    ['time levels', { scheme: 'u[n+20,j] = u[n,j]' }, {}],
    ['characters', { initial: `x${'+x'.repeat(1e6)}` }, {}],
    ['nesting', { initial: `${'('.repeat(5000)}x${')'.repeat(5000)}` }, {}],
    ['nesting', { initial: `${'-'.repeat(5000)}x` }, {}],
    ['operations', { initial: `x${'+x'.repeat(9000)}` }, {}],
    ['parameters', { parameters: chain(5000, (next) => next) }, {}],
    ['stages', { scheme: new Array(99).fill('u[n+1,j] = u[n,j]') }, {}],
    ['probes', {}, { probes: new Array(1e5).fill(1) }],
    ['bytes of frames', { steps: 8e6 }, { every: 1 }],
  ])('%s', (what, changes, options) => {
    memoryUsage();
    expectRefusal(() => solve({ ...problem, ...changes }, options), 'TOO_LARGE', new RegExp(what));
    const { peak, used } = memoryUsage();
    expect(peak - used).toBeLessThan(1e6);
  });
});

test('parameters that each use the next twice are evaluated once', () => {
  const parameters = chain(32, (next) => `(${next} + ${next})/2`);
  expect(fieldAfter({ ...problem, parameters }, 5)).toEqual(fieldAfter({ ...problem, parameters: { V: 'x' } }, 5));
});

test('the widest stencil and the most levels run exactly', () => {
  const reach = (limits.stencilWidth - 1) / 2;
  const scheme = `u[n+1,j] = (u[n,j-${reach}] + u[n,j+3] + u[n-${limits.levels - 2},j+${reach}])/3`;
  expectExact({ ...problem, scheme, initial: new Array(limits.levels - 1).fill('cos(x + t)'), steps: 40 });
});

test('addresses past 2 GB give the same bits', () => {
  const problems = [
    { ...problem, parameters: { V: 'x/30' }, cubic: 'i', grid: cells(30, { incoming: 'sin(t)' }) },
    { ...problem, scheme: 'kdv', initial: 'sin(x)' },
    { ...problem, scheme: 'leapfrog', initial: 'sin(x)' },
    { ...problem, history: { tolerance: 1e-8, horizon: 1000 } },
    { ...problem, grid: { ...cells(12), y: cells(7, 'wall').x }, parameters: { V: '(abs(x-6) < 2)*y' } },
    {
      ...problem,
      scheme: 'schrodinger-adi',
      grid: { ...cells(12), y: cells(7).x },
      history: { tolerance: 1e-6, horizon: 1000 },
    },
  ];
  const results = () =>
    problems.map((each) => solve({ ...each, steps: 300 }, { probes: each.grid.y ? [] : [3], norm: true }));
  const low = results();
  Arena.scoped((ballast) => {
    clearCaches();
    // Untouched pages cost nothing. The small blocks fill the gaps that earlier runs left.
    ballast.allocate(2 ** 31);
    while (ballast.allocate(64) < 2 ** 31);
    expect(Arena.scoped((arena) => arena.allocate(64))).toBeGreaterThan(2 ** 31);
    expect(results()).toEqual(low);
  });
});

test('when memory runs out, the refused simulation and the others go on unharmed', () => {
  using other = createSimulation(problem);
  using greedy = createSimulation(problem);
  other.step(50);
  Arena.scoped((ballast) => {
    ballast.allocate(2 ** 31);
    expectRefusal(
      () => {
        for (;;) ballast.allocate(2 ** 22);
      },
      'OUT_OF_MEMORY',
      /No room/,
    );
    expectRefusal(() => createSimulation({ ...problem, grid: cells(1e6) }), 'OUT_OF_MEMORY', /Dispose of other/);
    expectRefusal(() => greedy.step(1e6), 'OUT_OF_MEMORY', /history/);
    other.step(50);
  });
  greedy.step(3000);
  expect(other.field()).toEqual(fieldAfter(problem, 100));
  expect(greedy.field()).toEqual(fieldAfter(problem, 3000));
});
