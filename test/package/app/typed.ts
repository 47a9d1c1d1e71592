import { createSimulation, type Problem } from 'clearbound';
import { runInWorker, type WorkerFrame } from 'clearbound/worker';

const problem: Problem = { scheme: 'upwind', grid: { x: { from: 0, to: 1, points: 11 } }, dt: 0.1, initial: 1 };

export function stepOnce(): Float64Array {
  using simulation = createSimulation(problem);
  simulation.step();
  return simulation.field().re;
}

export const frames: AsyncIterable<WorkerFrame> = runInWorker(problem);

// @ts-expect-error A problem needs a grid, which shows that the types are not `any`.
createSimulation({ scheme: 'upwind', dt: 0.1 });
