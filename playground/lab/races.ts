// The library against the careful plain-TypeScript baselines of bench/, on short jobs.
import { runWithDirectSums } from '../../bench/baselines/direct-history.js';
import { heatExplicit } from '../../bench/baselines/stencils.js';
import { Thomas } from '../../bench/baselines/thomas.js';
import { initialField, lineProblem, packet, runFresh, spacingOf, withWalls } from '../../bench/jobs.js';
import type { Problem } from '../../bindings/index.js';
import type { Samples } from '../../bindings/samples.js';

interface Race {
  job: string;
  against: string;
  problem: Problem;
  steps: number;
  /** Whether the baseline has walls, which is less work than the library's open ends. */
  walled: boolean;
  baseline(initial: Samples, dt: number, dx: number, steps: number): Samples;
}

export interface Lap {
  /** The best of a few runs. */
  milliseconds: number;
  /** With the baseline's ends. */
  result: Samples;
}

const ROUNDS = 3;

const races: Race[] = [
  {
    job: 'Schrödinger',
    against: 'the Thomas algorithm, between walls',
    problem: packet(2048),
    steps: 5000,
    walled: true,
    baseline: (initial, dt, dx, steps) => new Thomas(initial, dt, dx).run(steps),
  },
  {
    job: 'Explicit heat',
    against: 'a three-point loop, between walls',
    problem: lineProblem('heat-explicit', 2048, 0.4 * spacingOf(2048) ** 2),
    steps: 40_000,
    walled: true,
    baseline: ({ re }, dt, dx, steps) => heatExplicit(re, dt / dx ** 2, steps),
  },
  {
    job: 'Schrödinger',
    against: 'the same open ends, by direct sums',
    problem: packet(256),
    steps: 12_000,
    walled: false,
    baseline: runWithDirectSums,
  },
];

function best(run: () => unknown): number {
  const times = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    run();
    return performance.now() - start;
  });
  return Math.min(...times);
}

/** The library's side of a race, or nothing after the last. The run for the result also warms it up. */
export function raceWasm(index: number): (Lap & { job: string; against: string; initial: Samples }) | undefined {
  if (index >= races.length) return undefined;
  const { job, against, problem, steps, walled } = races[index];
  return {
    job: `${job}, ${problem.grid.x.points} points, ${steps} steps`,
    against,
    initial: initialField(problem),
    result: runFresh(walled ? withWalls(problem) : problem, steps),
    milliseconds: best(() => runFresh(problem, steps)),
  };
}

/** The other side. It needs a worker in which no WebAssembly memory has grown: bench/apart.ts says why. */
export function racePlain(index: number, initial: Samples): Lap {
  const { problem, steps, baseline } = races[index];
  const plain = (): Samples => baseline(initial, problem.dt, spacingOf(problem.grid.x.points), steps);
  return { result: plain(), milliseconds: best(plain) };
}
