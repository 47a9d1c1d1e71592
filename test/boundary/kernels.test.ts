import { Complex } from 'complex.js';
import { describe, expect, test } from 'vitest';
import { boundaryKernels, clearCaches, solve } from '../../bindings/index.js';
import { generator, randomScheme } from '../support/random.js';
import { cells, expectRefusal, gap } from '../support/runs.js';

const kernel = (scheme, dt, side, terms) => boundaryKernels({ scheme, dt, grid: cells(11) }, { side, terms })[0];
const scaled = ({ re }, factor) => ({ re: re.map((value) => factor * value) });

/** Continues `first` by next(k, n), in which square(n) is Σ k[m]·k[n−m] over 0 < m < n. */
function recur(first, next, terms = 700) {
  const k = [...first];
  const square = (n) => k.slice(1, n).reduce((sum, value, m) => sum + value * k[n - 1 - m], 0);
  while (k.length < terms) k.push(next(k, k.length, square));
  return { re: Float64Array.from(k) };
}

describe("the paper's recursions", () => {
  test.each([0.3, 0.9])('hold for Lax-Wendroff at μ = %f', (mu) => {
    const lower = recur(
      [0, (-mu * (1 - mu)) / 2],
      (k, n, square) => (1 - mu ** 2) * k[n - 1] + ((mu * (1 + mu)) / 2) * square(n - 1),
    );
    expect(gap(kernel('lax-wendroff', mu, 'lower', 700), lower)).toBeLessThan(1e-15);
    expect(gap(kernel('lax-wendroff', mu, 'upper', 700), scaled(lower, -(1 + mu) / (1 - mu)))).toBeLessThan(1e-14);
  });

  test('hold for leapfrog, where the series that starts with μ is κ_s, not 1/κ_u', () => {
    const mu = 0.7;
    const upper = recur([0, mu, 0], (k, n, square) => k[n - 2] - mu * square(n - 1));
    expect(gap(kernel('leapfrog', mu, 'upper', 700), upper)).toBeLessThan(1e-14);
    expect(gap(kernel('leapfrog', mu, 'lower', 700), scaled(upper, -1))).toBeLessThan(1e-14);
  });

  test('hold for explicit heat with the factor 1 − 2μ, not −2μ', () => {
    const mu = 0.4;
    const expected = recur([0, mu], (k, n, square) => (1 - 2 * mu) * k[n - 1] + mu * square(n - 1));
    for (const side of ['lower', 'upper'])
      expect(gap(kernel('heat-explicit', mu, side, 700), expected)).toBeLessThan(1e-15);
  });

  test.each([0.2, 50])('hold for BDF2 at μ = %f', (mu) => {
    const b = 1.5 / mu + 2;
    const first = (b - Math.sqrt(b * b - 4)) / 2;
    const expected = recur(
      [first],
      (k, n, square) => ((-2 * k[n - 1]) / mu + (k[n - 2] ?? 0) / (2 * mu) - square(n)) / (2 * first - b),
    );
    for (const side of ['lower', 'upper'])
      expect(gap(kernel('heat-bdf2', mu, side, 700), expected)).toBeLessThan(1e-14);
  });
});

/** The coefficients of √(1 − 2xs + s²), from the Legendre polynomials Pₙ(x). */
function squareRootSeries(x, terms) {
  const p = [1, x];
  for (let n = 1; n < terms; n++) p.push(((2 * n + 1) * x * p[n] - n * p[n - 1]) / (n + 1));
  return p.map((value, n) => (n === 0 ? 1 : n === 1 ? -x : (p[n - 2] - value) / (2 * n - 1)));
}

describe('the Legendre closed forms, out to 100,000 terms', () => {
  const terms = 100_000;

  test('hold for leapfrog', () => {
    // κ = (w² − 1 + √(1 − 2(1 − 2μ²)w² + w⁴)) / (2μw)
    const mu = 0.8;
    const root = squareRootSeries(1 - 2 * mu ** 2, terms / 2 + 1);
    const re = new Float64Array(terms).map((_, m) => (m % 2 ? (root[(m + 1) / 2] + +(m === 1)) / (2 * mu) : 0));
    expect(Math.abs(re[terms - 1])).toBeGreaterThan(1e-9);
    expect(gap(kernel('leapfrog', mu, 'upper', terms), { re })).toBeLessThan(2e-14);
  });

  test.each([0.5, 4, 300])('hold for Schrödinger at dt/dx² = %f', (dt) => {
    // With c = 2/dt: (1 + w)κ = 1 − ic + (1 + ic)w − √(−ic(2 − ic)) · √(1 − 2xs + s²), s = w·e^(iφ), tan φ = 2/c.
    const c = 2 / dt;
    const phi = Math.atan2(2, c);
    const root = squareRootSeries(Math.cos(phi), terms);
    const [plus] = [1, -1]
      .map((sign) => new Complex(-c * c, -2 * c).sqrt().mul(sign))
      .filter((value) => new Complex(1, -c).sub(value).abs() < 1);
    const { re, im } = kernel('schrodinger', dt, 'lower', terms);
    let worst = 0;
    for (let m = 0; m < terms; m++) {
      const polynomial = [new Complex(1, -c), new Complex(1, c)][m] ?? Complex.ZERO;
      const expected = polynomial.sub(plus.mul(new Complex({ abs: 1, arg: -m * phi })).mul(root[m]));
      worst = Math.max(worst, expected.sub(re[m] + (re[m - 1] ?? 0), im[m] + (im[m - 1] ?? 0)).abs());
    }
    expect(worst).toBeLessThan(2e-14);
  });
});

describe('the late terms of a three-point scheme equal those of its quadratic equation, summed directly', () => {
  /** The series of the root of p₂κ² + p₁κ + p₀ that starts with `first`, where p[m] holds the terms in wᵐ. */
  function rootSeries(p, first, terms) {
    const [k, square] = [[first], [first.mul(first)]];
    for (let n = 1; n < terms; n++) {
      let [re, im] = [0, 0];
      for (let m = 1; m < n; m++) {
        re += k[m].re * k[n - m].re - k[m].im * k[n - m].im;
        im += k[m].re * k[n - m].im + k[m].im * k[n - m].re;
      }
      let rest = p[0][2].mul(re, im).add(p[n]?.[0] ?? 0);
      for (let m = 1; m <= n && m < p.length; m++)
        rest = rest.add(p[m][1].mul(k[n - m])).add(p[m][2].mul(square[n - m]));
      k.push(rest.div(p[0][2].mul(first).mul(2).add(p[0][1])).neg());
      square.push(first.mul(k[n]).mul(2).add(re, im));
    }
    return { re: Float64Array.from(k, (value) => value.re), im: Float64Array.from(k, (value) => value.im) };
  }

  /** The coefficients of each level, newest first, for μ from 0 to 1. */
  const families = {
    heat: (mu) => [
      [0, -1, 0],
      [mu / 2, 1 - mu, mu / 2],
    ],
    drift: (mu) => [
      [0, -1, 0],
      [0.5 + mu / 2, 0, 0.5 - mu / 2],
    ],
    leapfrog: (mu) => [
      [0, -1, 0],
      [mu, 0, -mu],
      [0, 1, 0],
    ],
    wave: (mu) => [
      [0, -1, 0],
      [mu, 2 - 2 * mu, mu],
      [0, -1, 0],
    ],
    'Klein-Gordon': (mu) => [
      [0, -1, 0],
      [mu / 2, 1.7 - mu, mu / 2],
      [0, -1, 0],
    ],
    'theta method': (mu) => [
      [0.6 / mu, -1 - 1.2 / mu, 0.6 / mu],
      [0.4 / mu, 1 - 0.8 / mu, 0.4 / mu],
    ],
    'drifting Schrödinger': (mu) =>
      [1, -1].map((sign) => [
        [0.3, 1 / mu],
        [-sign, -2 / mu],
        [-0.3, 1 / mu],
      ]),
  };

  describe.each(Object.keys(families))('%s', (name) => {
    test.each([0.003, 0.03, 0.4, 0.9, 0.9999])('at μ = %f', (mu) => {
      const p = families[name](mu).map((row) => row.map((value) => new Complex(value)));
      const cell = (m, k) => `(${p[m][k].re} + ${p[m][k].im}*i)*u[${['n+1', 'n', 'n-1'][m]},${['j-1', 'j', 'j+1'][k]}]`;
      const scheme = `${p.flatMap((row, m) => row.map((_, k) => cell(m, k))).join(' + ')} = 0`;
      const found = kernel(scheme, 1, 'upper', 3000);
      const expected = rootSeries(p, new Complex(found.re[0], found.im?.[0] ?? 0), 3000);
      expect(gap({ im: new Float64Array(3000), ...found }, expected)).toBeLessThan(5e-15);
    });
  });
});

describe('boundaryKernels', () => {
  test.each(Array.from({ length: 30 }, (_, seed) => seed))('predicts the field beyond the data (seed %i)', (seed) => {
    const random = generator(seed);
    const { formula, levels } = randomScheme(random);
    const re = new Float64Array(61).map((_, j) => (Math.abs(j - 30) < 4 ? random.signed() : 0));
    const problem = { scheme: formula, grid: cells(61), dt: 1, initial: new Array(levels - 1).fill({ re }), steps: 50 };
    const fields = solve(problem, { every: 1 }).frames.map(({ field }) => field);
    const value = ({ re, im }, k) => new Complex(re[k], im?.[k] ?? 0);
    for (const [side, cell, inward] of [
      ['upper', 55, -1],
      ['lower', 5, 1],
    ]) {
      let sum = Complex.ZERO;
      boundaryKernels(problem, { side, terms: 51 }).forEach((series, k) =>
        fields.forEach((field, n) => (sum = sum.add(value(series, 50 - n).mul(value(field, cell + inward * (k + 1)))))),
      );
      expect(sum.sub(value(fields[50], cell)).abs()).toBeLessThan(1e-12);
    }
  });

  test('gives the same bits whatever was asked for before', () => {
    clearCaches();
    const alone = kernel('kdv', 3, 'upper', 300);
    clearCaches();
    for (const terms of [1, 33, 5000]) kernel('kdv', 3, 'upper', terms);
    expect(kernel('kdv', 3, 'upper', 300)).toEqual(alone);
  });

  test('is empty on a side that nothing reaches, and real for a real scheme', () => {
    expect(boundaryKernels({ scheme: 'upwind', dt: 0.5, grid: cells(11) }, { side: 'lower', terms: 4 })).toEqual([]);
    expect(kernel('upwind', 0.5, 'upper', 4)).toEqual({ re: Float64Array.of(0, 0.5, 0.25, 0.125) });
  });

  test('refuses bad options by name', () => {
    expectRefusal(() => kernel('upwind', 0.5, 'uper', 4), 'INVALID_ARGUMENT', /side.*"upper"/);
    expectRefusal(() => kernel('upwind', 0.5, 'upper', 0), 'INVALID_ARGUMENT', /terms/);
    expectRefusal(() => kernel('upwind', 0.5, 'upper', 1e10), 'TOO_LARGE', /terms/);
  });
});
