import { describe, expect, test } from 'vitest';
import { clearCaches, createSimulation, memoryUsage, solve, verify } from '../../bindings/index.js';
import { cells, expectRefusal, fieldAfter, gap } from '../support/runs.js';

const problem = { scheme: 'schrodinger', grid: cells(30), dt: 0.5, initial: 'exp(-(x-15)^2/9 + i*x)', steps: 100 };

describe('a simulation', () => {
  test('counts time from its oldest starting level', () => {
    using single = createSimulation({ ...problem, scheme: 'wave' });
    using double = createSimulation({ ...problem, scheme: 'wave', initial: [0, 't'] });
    expect([single.time, double.time, double.field().re[0]]).toEqual([0, 0.5, 0.5]);
    for (const simulation of [single, double]) simulation.step(3);
    expect([single.time, double.time, single.steps, single.remaining]).toEqual([1.5, 2, 3, 97]);
  });

  test('hands out copies, or fills a buffer of the right shape', () => {
    using simulation = createSimulation(problem);
    const first = simulation.field();
    simulation.field().re.fill(7);
    simulation.step();
    expect(first).toEqual(fieldAfter(problem, 0));
    const target = { re: new Float64Array(30), im: new Float64Array(30) };
    expect(simulation.field(target).re).toBe(target.re);
    expect(gap(target, fieldAfter(problem, 1))).toBe(0);
    expectRefusal(() => simulation.field({ re: target.re }), 'INVALID_ARGUMENT', /target.*im/);
  });

  test.each([-1, 1.5, NaN, '3', null, Infinity])('refuses step(%j) and stays where it was', (count) => {
    using simulation = createSimulation(problem);
    expectRefusal(() => simulation.step(count), 'INVALID_ARGUMENT', /count/);
    expect(simulation.steps).toBe(0);
  });

  test('says so when it is used after dispose, which is harmless twice', () => {
    const simulation = createSimulation(problem);
    simulation.dispose();
    simulation.dispose();
    for (const use of ['step', 'field', 'norm', 'checkpoint', 'setField'])
      expectRefusal(() => simulation[use](), 'DISPOSED', /disposed/);
  });

  test('gives all its memory back, also after a refusal', () => {
    const runs = () => {
      solve(problem, { probes: [3], flux: true });
      expectRefusal(() => solve({ ...problem, parameters: { V: 't' } }), 'UNSUPPORTED', /exterior/);
      clearCaches();
      return memoryUsage().used;
    };
    expect(runs()).toBe(runs());
  });

  test.each([
    ['an unstable scheme', { scheme: 'u[n+1,j] = 1024*u[n,j]', initial: 1, allowUnstable: true }, 103],
    ['a source', { scheme: 'u[n+1,j] = u[n,j] + 1e307', initial: 0, grid: cells(2) }, 18],
    ['large data', { scheme: 'u[n+1,j] = 2*u[n,j] - u[n-1,j]', initial: [-1e306, 1e306] }, 46],
    ['a cubic term that blows up', { scheme: 'u[n+1,j] = u[n,j]', initial: 1, cubic: 0.11 }, 10],
  ])('names the step at which %s overflows, and gives no field after it', (_, changes, step) => {
    using simulation = createSimulation({ ...problem, ...changes });
    expectRefusal(() => simulation.step(5000), 'OVERFLOW', new RegExp(`step ${step}\\b`));
    expectRefusal(() => simulation.field(), 'OVERFLOW', /overflowed/);
  });
});

describe('solve', () => {
  test('keeps frames at the start, every so many steps and at the end', () => {
    const { frames, field } = solve(problem, { every: 40 });
    expect(frames.map((frame) => frame.time)).toEqual([0, 20, 40, 50]);
    expect(frames[1].field).toEqual(fieldAfter(problem, 40));
    expect(field).toEqual(frames[3].field);
  });

  test.each(['schrodinger', 'leapfrog'])('records probes and the norm of %s at every step', (scheme) => {
    const { frames } = solve({ ...problem, scheme, steps: 1100 }, { every: 1 });
    const { probes, times } = solve({ ...problem, scheme, steps: 1100 }, { probes: [0, 17.2] });
    const { norm } = solve({ ...problem, scheme, steps: 1100 }, { norm: true });
    expect(probes[1].position).toEqual([17]);
    expect([...times]).toEqual(frames.map((frame) => frame.time));
    expect([...probes[1].im]).toEqual(frames.map((frame) => frame.field.im[17]));
    const expected = Float64Array.from(frames, ({ field }) => Math.hypot(...field.re, ...field.im));
    expect(gap({ re: norm }, { re: expected })).toBeLessThan(1e-14);
  });

  test('reports progress from the start to the end', () => {
    const seen = [];
    solve(problem, { onProgress: (progress) => seen.push(progress) });
    expect([seen[0], seen.at(-1)]).toEqual([
      { step: 0, steps: 100, time: 0 },
      { step: 100, steps: 100, time: 50 },
    ]);
  });

  test('stops when its signal is aborted', () => {
    const controller = new AbortController();
    const onProgress = ({ step }) => step > 0 && controller.abort('enough');
    const error = expectRefusal(
      () => solve(problem, { onProgress, signal: controller.signal }),
      'ABORTED',
      /step 1 of 100/,
    );
    expect(error.cause).toBe('enough');
  });

  test('goes on with a live simulation', () => {
    using simulation = createSimulation(problem);
    solve(simulation, { steps: 30 });
    expect(solve(simulation)).toMatchObject({ steps: 70, field: fieldAfter(problem, 100) });
  });

  test.each([
    [{ evry: 2 }, /"every"/],
    [{ every: 0 }, /every/],
    [{ probes: [31] }, /probes\[0\].*outside/],
    [{ probes: 3 }, /probes/],
    [{ signal: true }, /signal/],
  ])('refuses the options %j', (options, message) => {
    expectRefusal(() => solve(problem, options), 'INVALID_ARGUMENT', message);
  });
});

test('verify fails a boundary that is not transparent', () => {
  const result = verify({ ...problem, grid: cells(30, { truncate: 3 }) });
  expect(result.error).toBeGreaterThan(1e-3);
  expect(result.passed).toBe(false);
});
