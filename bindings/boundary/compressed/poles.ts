// Finds common poles for the kernels of one end, by the AAA algorithm of Nakatsukasa, Sète and Trefethen. Each kernel is
//
//   fₖ(z) ≈ Σ wⱼ fₖ(zⱼ)/(z − zⱼ) / D(z),   D(z) = 1 + Σ wⱼ/(z − zⱼ),
//
// which interpolates at the supports zⱼ and at infinity. The 1 makes the choice of w a plain least-squares problem.
import { Complex } from 'complex.js';
import type { Circle } from './circle.js';
import { sumOfFractions, sumOfSquaredFractions, toPairs, writeQuotients } from './fractions.js';
import { leastSquares } from './least-squares.js';
import type { SymbolSample } from './symbol.js';

/** The error allowed in kernel k at one sample. */
export type Allowance = (sample: SymbolSample, k: number) => number;

interface Barycentric {
  supports: Complex[];
  weights: Complex[];
  /** The error at each sample, against its allowance. */
  errors: Map<SymbolSample, number>;
  worst: number;
}

const MOST_POLES = 600;
/** The search ends after this many rounds that fail to halve the error. */
const PATIENCE = 8;

function interpolate(circle: Circle, chosen: ReadonlySet<SymbolSample>, allowance: Allowance): Barycentric {
  const { real, inner } = circle.symbol.factorisation;
  const listed = (of: (sample: SymbolSample) => Complex): Complex[] =>
    [...chosen].flatMap((sample) => (real ? [of(sample), of(sample).conjugate()] : [of(sample)]));
  const supports = listed((sample) => sample.z);
  const others = circle.arcs.map((arc) => arc.middle).filter((sample) => !chosen.has(sample));
  const points = toPairs(others.map((sample) => sample.z));
  const kernels = Array.from({ length: inner }, (_, k) => ({
    points,
    values: toPairs(others.map((sample) => sample.values[k])),
    scales: Float64Array.from(others, (sample) => 1 / allowance(sample, k)),
    heights: listed((sample) => sample.values[k]),
  }));
  const target = new Float64Array(inner * points.length);
  kernels.forEach(({ values, scales }, k) =>
    target.set(
      values.map((value, i) => -value * scales[i >> 1]),
      k * points.length,
    ),
  );
  const weights = leastSquares(supports, real, target, (j, column) =>
    kernels.forEach((kernel, k) =>
      writeQuotients(column.subarray(k * points.length), kernel, supports[j], kernel.heights[j]),
    ),
  );
  const [nodes, below] = [supports, weights].map(toPairs);
  const above = kernels.map(({ heights }) => toPairs(heights.map((height, j) => height.mul(weights[j]))));
  const errors = new Map<SymbolSample, number>();
  let worst = 0;
  others.forEach((sample, i) => {
    const denominator = sumOfFractions(nodes, below, sample.z).add(Complex.ONE);
    const error = kernels.reduce((most, { scales }, k) => {
      const value = sumOfFractions(nodes, above[k], sample.z).div(denominator);
      return Math.max(most, scales[i] * value.sub(sample.values[k]).abs());
    }, 0);
    errors.set(sample, error);
    worst = Math.max(worst, error);
  });
  return { supports, weights, errors, worst };
}

/** The worst sample between each two supports, worst first. Taking several a round saves most of the solves. */
function candidates(circle: Circle, { errors, worst }: Barycentric): SymbolSample[] {
  const peaks: { sample: SymbolSample; error: number }[] = [];
  let open = false;
  for (const { middle: sample } of circle.arcs) {
    const error = errors.get(sample);
    if (error !== undefined && !open) peaks.push({ sample, error });
    else if (error !== undefined && error > peaks[peaks.length - 1].error) peaks[peaks.length - 1] = { sample, error };
    open = error !== undefined;
  }
  // Near the goal, fewer are taken, so as not to overshoot it.
  const share = Math.min(0.3, 0.04 * Math.log(worst));
  return peaks
    .filter(({ error }) => error > Math.max(1, worst / 3))
    .sort((a, b) => b.error - a.error)
    .slice(0, 1 + share * peaks.length)
    .map(({ sample }) => sample);
}

/** Keeps two free samples between any two supports, so that no error can hide there. */
function separateSupports(circle: Circle, chosen: ReadonlySet<SymbolSample>): void {
  const { arcs } = circle;
  const taken = (index: number): boolean => index < 0 || index >= arcs.length || chosen.has(arcs[index].middle);
  circle.refine((_, k) => (taken(k) ? taken(k - 1) || taken(k + 1) : taken(k - 1) && taken(k + 1)));
}

/** The zeros of D by the Aberth–Ehrlich iteration. Each starts inside the circle, as deep as the supports are apart. */
function zeros({ supports, weights }: Barycentric): Complex[] {
  const [nodes, residues] = [supports, weights].map(toPairs);
  const ones = toPairs(supports.map(() => Complex.ONE));
  const found = supports.map((z) => {
    const apart = supports.reduce((least, other) => (other === z ? least : Math.min(least, z.sub(other).abs())), 0.5);
    return z.mul(1 - apart, 0.1 * apart);
  });
  const current = toPairs(found);
  const moves = found.map(() => Infinity);
  for (let round = 0; round < 100 && moves.some(Boolean); round++) {
    found.forEach((z, i) => {
      if (moves[i] === 0) return;
      const pull = sumOfFractions(nodes, ones, z)
        .sub(sumOfSquaredFractions(nodes, residues, z).div(sumOfFractions(nodes, residues, z).add(Complex.ONE)))
        .sub(sumOfFractions(current, ones, z));
      const next = z.sub(Complex.ONE.div(pull));
      if (!next.isFinite()) return void (moves[i] = 0);
      // A zero has settled when its moves, against its depth, are tiny or are small and have stopped shrinking.
      const move = next.sub(z).abs() / Math.abs(supports[i].abs() - next.abs());
      moves[i] = move < 1e-10 || (move < 1e-5 && move > moves[i]) ? 0 : move;
      found[i] = next;
      current.set([next.re, next.im], 2 * i);
    });
  }
  return found;
}

/** The zeros of a real D on and above the real axis. One that is nearest to its own conjugate is real. */
function upperHalf(found: readonly Complex[]): Complex[] {
  return found.flatMap((z) => {
    const image = z.conjugate();
    if (found.every((other) => other === z || other.sub(image).abs() >= 2 * Math.abs(z.im)))
      return new Complex(z.re, 0);
    return z.im > 0 ? z : [];
  });
}

/** Poles with which the kernels meet their allowance, or come nearest to it. Of a conjugate pair it gives one. */
export function findPoles(circle: Circle, allowance: Allowance): Complex[] {
  const { real } = circle.symbol.factorisation;
  const chosen = new Set<SymbolSample>();
  let latest = interpolate(circle, chosen, allowance);
  let best = latest;
  for (let stalled = 0, record = Infinity; latest.worst > 1 && latest.supports.length < MOST_POLES;) {
    for (const sample of candidates(circle, latest)) chosen.add(sample);
    separateSupports(circle, chosen);
    latest = interpolate(circle, chosen, allowance);
    if (latest.worst < best.worst) best = latest;
    // Early on the error wanders, as supports spread over the scales. Only near round-off does a stall mean the end.
    if (latest.worst < record / 2) [record, stalled] = [latest.worst, 0];
    else if (++stalled > (record < 1e4 ? PATIENCE : 4 * PATIENCE)) break;
  }
  return real ? upperHalf(zeros(best)) : zeros(best);
}
