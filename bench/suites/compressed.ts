// What a compressed history costs to fit, and that it then costs the same at every step.
import { clearCaches, createSimulation, listSchemes, memoryUsage, type Problem, solve } from '../../bindings/index.js';
import { assertClose, type Figure, median, type Row, showSeconds } from '../harness.js';
import { lineProblem, packet, runFresh, spacingOf } from '../jobs.js';

const POINTS = 256;
const history = { tolerance: 1e-10, horizon: 1e7 };

function seconds(run: () => unknown): number {
  const start = performance.now();
  run();
  return (performance.now() - start) / 1000;
}

/** A figure that is measured only if its row is shown. */
function lazily(job: string, target: string, measure: () => [value: string, met: boolean]): Figure {
  let result: [string, boolean] | undefined;
  return {
    job,
    target,
    get value() {
      return (result ??= measure())[0];
    },
    get met() {
      return (result ??= measure())[1];
    },
  };
}

/** Both ends from nothing, and then a second simulation, which finds the fits made. */
function fitRow(scheme: string): Figure {
  const dx = spacingOf(POINTS);
  const dt =
    scheme === 'heat-explicit' ? 0.4 * dx * dx : /heat|schrodinger|airy|kdv/.test(scheme) ? 4 * dx * dx : 0.8 * dx;
  const start = (): number[] =>
    solve(lineProblem(scheme, POINTS, dt, { history, steps: 0 })).compression.map((end) => end.poles);
  return lazily(`fit, ${scheme}, tolerance 1e-10, horizon 1e7`, '< 500 ms', () => {
    const fresh = median([0, 1, 2].map(() => seconds(() => (clearCaches(), start()))));
    const poles = start().join(' and ') || 'no';
    return [`${showSeconds(fresh)}, again ${showSeconds(seconds(start))}, ${poles} poles`, fresh < 0.5];
  });
}

/** Ten million steps in blocks. The norm is read after each, and the first blocks are short, while it is near its start. */
function endlessRun(problem: Problem): [string, boolean] {
  using simulation = createSimulation(problem);
  const start = simulation.norm();
  const { used } = memoryUsage();
  const tenths = new Array<number>(10).fill(0);
  let rise = -Infinity;
  while (simulation.steps < history.horizon) {
    const count = simulation.steps < 10_000 ? 1 : 10_000;
    const tenth = Math.floor((10 * simulation.steps) / history.horizon);
    tenths[tenth] += seconds(() => simulation.step(count)) / (history.horizon / 10);
    rise = Math.max(rise, simulation.norm() / start - 1);
  }
  const growth = memoryUsage().used - used;
  const [first, last] = [tenths[0], tenths[9]];
  return [
    `a step ${showSeconds(first)} at first and ${showSeconds(last)} at last, memory +${growth} bytes, ` +
      `norm at most ${rise.toExponential(1)} above its start`,
    last < 1.2 * first && growth === 0 && rise <= history.tolerance,
  ];
}

export function* suite(): Iterable<Row> {
  for (const { name } of listSchemes()) yield fitRow(name);
  yield lazily(`schrodinger, ${POINTS} points, 1e7 steps`, 'flat', () => endlessRun(packet(POINTS, { history })));
  const steps = 100_000;
  const [exact, compressed] = [packet(POINTS), packet(POINTS, { history })];
  yield {
    job: `schrodinger, ${POINTS} points, ${steps} steps, compressed`,
    against: 'the exact history',
    ours: () => runFresh(compressed, steps),
    theirs: () => runFresh(exact, steps),
    check: () => assertClose('compressed', runFresh(compressed, steps), runFresh(exact, steps), 1e-5),
  };
}
