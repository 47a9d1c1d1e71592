// The library against the careful plain-TypeScript baselines of bench/, on short jobs.
import { runWithDirectSums } from '../../bench/baselines/direct-history.js';
import { heatExplicit } from '../../bench/baselines/stencils.js';
import { Thomas } from '../../bench/baselines/thomas.js';
import { initialField, lineProblem, packet, runFresh, spacingOf, withWalls } from '../../bench/jobs.js';
import type { Problem } from '../../bindings/index.js';
import { largestGap, type Samples } from '../../bindings/samples.js';

interface Race {
  job: string;
  against: string;
  problem: Problem;
  steps: number;
  /** Whether the baseline has walls, which is less work than the library's open ends. */
  walled: boolean;
  baseline(initial: Samples, dt: number, dx: number, steps: number): Samples;
}

export interface RaceResult {
  job: string;
  against: string;
  /** The best of a few runs, in milliseconds. */
  wasm: number;
  plain: number;
  /** Between the two results, with the same ends. */
  gap: number;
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

/** Runs one race, or returns nothing after the last. */
export function race(index: number): RaceResult | undefined {
  if (index >= races.length) return undefined;
  const { job, against, problem, steps, walled, baseline } = races[index];
  const { points } = problem.grid.x;
  const initial = initialField(problem);
  const plain = (): Samples => baseline(initial, problem.dt, spacingOf(points), steps);
  // The check also warms both sides up.
  const gap = largestGap(runFresh(walled ? withWalls(problem) : problem, steps), plain());
  const best = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    [() => runFresh(problem, steps), plain].forEach((contestant, k) => {
      const start = performance.now();
      contestant();
      best[k] = Math.min(best[k], performance.now() - start);
    });
  }
  return { job: `${job}, ${points} points, ${steps} steps`, against, wasm: best[0], plain: best[1], gap };
}
