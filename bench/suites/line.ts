// An open window in WebAssembly, set-up and kernels included, against a closed one in plain TypeScript or C.
import { clearCaches, createSimulation, type Problem, type Samples, verify } from '../../bindings/index.js';
import { zeros } from '../../bindings/samples.js';
import { apart, type Plain } from '../apart.js';
import { compilerFlags, compileThomas } from '../baselines/native.js';
import { assertClose, type Comparison, median, type Row } from '../harness.js';
import { initialField, lineProblem, packet, runFresh, spacingOf, withWalls } from '../jobs.js';

const POINTS = 2048;
const dx = spacingOf(POINTS);

/** The baseline must match the engine between walls, and the engine's open run must match a wide domain. */
function againstWalls(
  job: string,
  against: string,
  problem: Problem,
  steps: number,
  faster: number,
  baseline: (initial: Samples) => Plain,
): Comparison {
  const theirs = baseline(initialField(problem));
  return {
    job: `${job}, ${POINTS} points, ${steps} steps`,
    against,
    target: { faster },
    ours: () => runFresh(problem, steps),
    theirs,
    check() {
      assertClose(job, runFresh(withWalls(problem), steps), theirs.run(), 1e-8);
      if (!verify({ ...problem, steps: 300 }).passed)
        throw new Error(`${job}: the open run differs from the wide domain.`);
    },
  };
}

function* schrodingerRows(): Iterable<Row> {
  const steps = 20_000;
  const problem = packet(POINTS);
  const { dt } = problem;
  const thomas = (initial: Samples): Plain => apart('thomas', steps, initial, dt, dx);
  yield againstWalls('schrodinger', 'TypeScript Thomas, walls', problem, steps, 4, thomas);

  const native = compileThomas();
  if (native) {
    const against = `C Thomas, walls, ${compilerFlags.join(' ')}`;
    yield againstWalls('schrodinger', against, problem, steps, 2, (initial) => ({
      run: () => native(initial, steps, dt, dx).field,
      seconds: () => median([0, 1, 2].map(() => native(initial, steps, dt, dx).seconds)),
    }));
  } else yield { job: 'schrodinger against C', value: 'skipped: no C compiler that takes the flags was found' };

  const typed =
    'i*(u[n+1,j] - u[n,j])/dt = -(u[n+1,j+1] - 2*u[n+1,j] + u[n+1,j-1] + u[n,j+1] - 2*u[n,j] + u[n,j-1])/(4*dx^2)';
  yield againstWalls(
    'the same formula, typed',
    'TypeScript Thomas, walls',
    { ...problem, scheme: typed },
    steps,
    4,
    thomas,
  );

  const potential = new Float64Array(POINTS).map((_, j) => 9 * Math.exp(-((j * dx - 10) ** 2)));
  yield againstWalls(
    'schrodinger with V(x)',
    'TypeScript Thomas, walls',
    packet(POINTS, { parameters: { V: '9*exp(-x^2)' } }),
    steps,
    3,
    (initial) => apart('thomas', steps, initial, dt, dx, { potential }),
  );
}

function* realRows(): Iterable<Row> {
  const twice = { initial: new Array<string>(2).fill(lineProblem('', POINTS, 1).initial as string) };
  const stencil = 'TypeScript stencil, walls';
  yield againstWalls(
    'heat-explicit',
    stencil,
    lineProblem('heat-explicit', POINTS, 0.4 * dx ** 2),
    100_000,
    4,
    ({ re }) => apart('heatExplicit', re, 0.4, 100_000),
  );
  yield againstWalls('leapfrog', stencil, lineProblem('leapfrog', POINTS, 0.8 * dx, twice), 100_000, 4, ({ re }) =>
    apart('leapfrog', re, 0.8, 100_000),
  );

  const banded = 'TypeScript banded LU, walls';
  const steps = 20_000;
  const dt = 8 * dx ** 3;
  const [third, first] = [dt / (4 * dx ** 3), dt / (4 * dx)];
  const airy = [-2 * third, 1 + 6 * third, -6 * third, 2 * third];
  const kdv = [-third, 2 * third - first, 1, first - 2 * third, third];
  yield againstWalls('airy', banded, lineProblem('airy', POINTS, dt), steps, 3, ({ re }) =>
    apart('crankNicolson', re, airy, 1, steps),
  );
  yield againstWalls('kdv', banded, lineProblem('kdv', POINTS, dt), steps, 3, ({ re }) =>
    apart('crankNicolson', re, kdv, 2, steps),
  );
  yield againstWalls('heat-bdf2', banded, lineProblem('heat-bdf2', POINTS, 4 * dx ** 2, twice), steps, 3, ({ re }) =>
    apart('heatBdf2', re, 4, steps),
  );
}

function directSumsRow(): Comparison {
  const [points, steps] = [256, 50_000];
  const problem = packet(points);
  const initial = initialField(problem);
  const ours = (): Samples => runFresh(problem, steps);
  const theirs = apart('directHistory', initial, problem.dt, spacingOf(points), steps);
  const job = `schrodinger, ${points} points, ${steps} steps`;
  return {
    job,
    against: 'TypeScript with direct history sums',
    target: { faster: 100 },
    ours,
    theirs,
    check: () => assertClose(job, ours(), theirs.run(), 1e-8),
  };
}

function animationRow(): Comparison {
  const [points, steps] = [128, 20_000];
  const problem = packet(points);
  const initial = initialField(problem);
  const frame = zeros(points, true) as Required<Samples>;
  const animate = (which: Problem): Samples => {
    clearCaches();
    const simulation = createSimulation(which);
    for (let n = 0; n < steps; n++) {
      simulation.step(1);
      simulation.field(frame);
    }
    simulation.dispose();
    return frame;
  };
  const theirs = apart('animation', steps, initial, problem.dt, spacingOf(points));
  const job = `schrodinger, ${points} points, step(1) and a read, ${steps} times`;
  const check = (): void => {
    assertClose(job, animate(withWalls(problem)), theirs.run(), 1e-9);
    assertClose(job, animate(problem), runFresh(problem, steps), 0);
  };
  return {
    job,
    against: 'the same loop in TypeScript, walls',
    target: { faster: 1 },
    ours: () => animate(problem),
    theirs,
    check,
  };
}

export function* suite(): Iterable<Row> {
  yield* schrodingerRows();
  yield* realRows();
  yield directSumsRow();
  yield animationRow();
}
