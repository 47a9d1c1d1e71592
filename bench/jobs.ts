// The problems that the suites time.
import { clearCaches, createSimulation, type Field, type Problem } from '../bindings/index.js';

/** A whole run from nothing: no kernel is left over from an earlier one. */
export function runFresh(problem: Problem, steps: number): Field {
  clearCaches();
  const simulation = createSimulation(problem);
  try {
    simulation.step(steps);
    return simulation.field();
  } finally {
    simulation.dispose();
  }
}

export function withWalls(problem: Problem): Problem {
  return { ...problem, grid: { x: { ...problem.grid.x, boundary: 'wall' } } };
}

export const spacingOf = (points: number): number => 20 / (points - 1);

/** A problem on [−10, 10]. The data are of order one everywhere, so that no baseline meets subnormal numbers. */
export function lineProblem(scheme: string, points: number, dt: number, rest: Partial<Problem> = {}): Problem {
  return { scheme, grid: { x: { from: -10, to: 10, points } }, dt, initial: 'exp(-x^2/30)*(2 + cos(3*x))', ...rest };
}

/** dt/dx² = 4, the same at every size. */
export function packet(points: number, rest: Partial<Problem> = {}): Problem {
  return lineProblem('schrodinger', points, 4 * spacingOf(points) ** 2, { initial: 'exp(-x^2/30 + 4*i*x)', ...rest });
}

/** The starting level of a problem. */
export const initialField = (problem: Problem): Field => runFresh(problem, 0);
