import { describe, expect, it } from 'vitest';
import { compatibleForcing, createSimulation, stabilityEstimates } from '../../bindings/index.js';
import { axis, centred, line, noise, refusalOf, second } from './problems.js';

const squares = ({ re, im }, from, to) =>
  re.slice(from, to).reduce((sum, value, j) => sum + value ** 2 + (im?.[from + j] ?? 0) ** 2, 0);

describe('the estimates of Theorem 2', () => {
  it('match their closed form for an exact shift', () => {
    // One unit enters at level 1 and then moves along unchanged.
    const [gamma, dt] = [0.1, 0.5];
    const problem = line('upwind', dt, { parameters: { a: 2 }, steps: 400 });
    const [{ strong, semigroup }] = stabilityEstimates(problem, { gamma, forcing: [[1]] });
    const weight = Math.exp(-2 * gamma * dt);
    expect(strong.right).toBeCloseTo(dt * weight, 14);
    expect(strong.constant).toBeCloseTo(1 + gamma / (gamma * dt + 1) / (1 - weight), 12);
    expect(semigroup.constant).toBeCloseTo(1 + 1 / dt, 12);
  });

  it('keep their constant for Lax-Wendroff, and lose it like 1/√γ for leapfrog', () => {
    /** How the constant changes when γ falls by 4, for a source that fills γ^(−power) cells. */
    const change = (scheme, power) => {
      const [coarse, fine] = [0.016, 0.004].map((gamma) => {
        const problem = line(scheme, 0.8, { grid: { x: axis(Math.round(gamma ** -power)) }, steps: 4 / gamma });
        return stabilityEstimates(problem, { gamma: gamma / 0.8 })[0].strong.constant;
      });
      return fine / coarse;
    };
    const laxWendroff = `u[n+1,j] = u[n,j] - dt/2*${centred('n')} + dt^2/2*${second('n')}`;
    const glancing = 'exp(i*(pi/2*x - asin(dt)*t/dt))';
    expect(change(`${laxWendroff} + dt`, 1)).toBeCloseTo(1, 1);
    expect(change(`${laxWendroff} + dt*${glancing}`, 0.5)).toBeLessThan(1);
    expect(change(`u[n+1,j] = u[n-1,j] - dt*${centred('n')} + dt*${glancing}`, 0.5)).toBeCloseTo(2, 0);
  });

  it.each([
    [`u[n+1,j] = u[n,j] - 0.3*${centred('n')} + 0.2*${second('n')}`, 1, 0],
    [`u[n+1,j] = u[n-1,j] + 0.4*${centred('n')}`, 2, 0],
    [`u[n+1,j] - 0.5*i*${second('n+1')} = u[n,j] + 0.5*i*${second('n')}`, 1, 0],
    [`u[n+1,j] = u[n-1,j] + 0.4*${centred('n')}`, 2, 1],
  ])('are the sums over a run of %s on the whole line (%i levels, data of size %i)', (formula, levels, size) => {
    const [dx, dt, gamma, steps, far] = [0.25, 0.1, 0.7, 60, 200];
    const scheme = `${formula} + dt*cos(3*t)*(abs(x - 2) < 0.6)`;
    const initial = new Array(levels).fill(`${size}*sin(5*x)*(abs(x - 3) < 1.1)`);
    const grid = (first, last, boundary) => ({
      x: { from: first * dx, to: last * dx, points: last - first + 1, boundary },
    });
    using wide = createSimulation({ scheme, initial, dt, grid: grid(-far, far, 'wall') });
    const start = levels * dx * squares(wide.field(), far, undefined);
    let [inside, trace, source, peak] = [0, 0, 0, start / levels];
    for (let n = levels; n < levels + steps; n++) {
      wide.step();
      const weight = Math.exp(-2 * gamma * n * dt);
      const norm = weight * dx * squares(wide.field(), far, undefined);
      inside += dt * norm;
      peak = Math.max(peak, norm);
      trace += dt * weight * squares(wide.field(), far, far + 2);
      source += dt * weight * 5 * dx * Math.cos(3 * (n - 1) * dt) ** 2;
    }
    const rate = gamma / (gamma * dt + 1);
    const [{ strong, semigroup }] = stabilityEstimates(
      { scheme, initial, dt, steps, grid: grid(0, 20, undefined) },
      { gamma },
    );
    expect(semigroup.left).toBeCloseTo(peak + trace, 12);
    expect(semigroup.right).toBeCloseTo(start + source / rate, 12);
    if (size) return expect(strong).toBeUndefined();
    expect(strong.left).toBeCloseTo(rate * inside + trace, 12);
    return expect(strong.right).toBeCloseTo(source / rate, 12);
  });

  it('stay bounded for Lax-Wendroff under rough data and forcing, over three decades of γ', () => {
    const problem = line('lax-wendroff', 0.8, { initial: noise(101), steps: 1500 });
    const forcing = compatibleForcing(problem, { forcing: [noise(1500, 3), noise(1500, 4)] });
    const estimates = stabilityEstimates(problem, { forcing, gamma: [3, 0.3, 0.03, 0.003] });
    expect(estimates.map(({ gamma }) => gamma)).toEqual([3, 0.3, 0.03, 0.003]);
    for (const { semigroup, lastWeight } of estimates) {
      expect(semigroup.constant).toBeGreaterThan(0.5);
      expect(semigroup.constant).toBeLessThan(2);
      expect(lastWeight).toBeLessThan(1e-3);
    }
  });

  it('refuse an empty list of γ, and a forcing that is not compatible', () => {
    const problem = line('leapfrog', 0.5, { steps: 5 });
    expect(refusalOf(() => stabilityEstimates(problem, { gamma: [] })).key).toBe('gamma');
    expect(refusalOf(() => stabilityEstimates(problem, { gamma: 1, forcing: [[1], []] })).key).toBe('forcing');
  });
});
