// The kernels of one end as sums of exponentials: Sₖ[m] ≈ Σⱼ weights[k][j] · poles[j]^(m−1) for m ≥ 1.
import { Complex } from 'complex.js';
import { refusal } from '../../errors.js';
import type { Factorisation } from '../../scheme/factorisation.js';
import { registerCache } from '../../wasm/memory.js';
import { Circle } from './circle.js';
import { growingModes } from './closed-boundary.js';
import { sumOfFractions, toPairs, writeQuotients } from './fractions.js';
import { leastSquares, withConjugates } from './least-squares.js';
import { type Allowance, findPoles } from './poles.js';
import { BoundarySymbol } from './symbol.js';

export interface Accuracy {
  tolerance: number;
  horizon: number;
}

export interface Fit {
  /** In the closed unit disc. For a real scheme, each one above the real axis is followed by its conjugate. */
  readonly poles: readonly Complex[];
  /** For each k below r, in the basis of the factorisation. */
  readonly weights: readonly Complex[][];
  /** The largest error on the circle, on the scale of the tolerance. Half the points were not used for the fit. */
  readonly error: number;
}

/** A shorter horizon is fitted as this one, which costs few poles and keeps them well inside the sampled circle. */
const SHORTEST_HORIZON = 100;

/**
 * The tries, in order. An error reflects more where two waves nearly meet, so the allowance shrinks there, but not
 * below `floor`, the reach of double precision. The poles aim at `aim` times the allowance. `spare` poles around the
 * origin stand in for a multiple pole there, which a pure delay has.
 */
const ATTEMPTS = [
  { floor: 1e-13, aim: 0.5, spare: 0 },
  { floor: 1e-12, aim: 0.1, spare: 0 },
  { floor: 1, aim: 0.1, spare: 16 },
];

function fitWeights(circle: Circle, poles: readonly Complex[], allowance: Allowance): Complex[][] {
  const { real, inner } = circle.symbol.factorisation;
  const samples = circle.arcs.map((arc) => arc.middle);
  const points = toPairs(samples.map((sample) => sample.z));
  return Array.from({ length: inner }, (_, k) => {
    const scales = Float64Array.from(samples, (sample) => 1 / allowance(sample, k));
    const target = toPairs(samples.map((sample, i) => sample.values[k].mul(scales[i])));
    return leastSquares(poles, real, target, (j, column) =>
      writeQuotients(column, { points, scales }, poles[j], Complex.ONE.neg()),
    );
  });
}

function sparePoles(count: number, real: boolean): Complex[] {
  const ring = Array.from({ length: count }, (_, k) => new Complex({ abs: 0.3, arg: (Math.PI * (2 * k + 1)) / count }));
  return withConjugates(real ? ring.slice(0, count / 2) : ring, real);
}

/** A fit that meets the tolerance and makes nothing grow or, failing that, the least error that was reached. */
function attempt(symbol: BoundarySymbol, { tolerance, horizon }: Accuracy): Fit | number {
  let least = Infinity;
  for (const { floor, aim, spare } of ATTEMPTS) {
    const circle = new Circle(symbol, 1 / Math.max(horizon, SHORTEST_HORIZON));
    const allowance: Allowance = ({ sizes, margins }, k) =>
      Math.min(tolerance * sizes[k], Math.max(tolerance * margins[k], floor * sizes[k]));
    if (floor > ATTEMPTS[0].floor) circle.refine(() => true);
    const poles = [
      ...findPoles(circle, (sample, k) => aim * allowance(sample, k)),
      ...sparePoles(spare, symbol.factorisation.real),
    ];
    const weights = fitWeights(circle, poles, allowance);
    const [nodes, ...residues] = [poles, ...weights].map(toPairs);
    let error = 0;
    for (const sample of [...circle.ends(), ...circle.arcs.map((arc) => arc.middle)]) {
      sample.values.forEach((value, k) => {
        const gap = sumOfFractions(nodes, residues[k], sample.z).sub(value).abs();
        error = Math.max(error, (tolerance * gap) / allowance(sample, k));
      });
    }
    if (error <= tolerance && growingModes(circle, poles, weights) === 0) return { poles, weights, error };
    if (error < least) least = error;
  }
  return least;
}

/** Looks for a power of ten that can be met, and names it. */
function shortfall(symbol: BoundarySymbol, { tolerance, horizon }: Accuracy, reached: number): Error {
  let remedy = 'Shorten the horizon, or use the exact history.';
  const first = Math.ceil(Math.log10(Math.max(reached, 1.01 * tolerance)));
  for (let power = first; power < Math.min(0, first + 3); power++) {
    const looser = Number(`1e${power}`);
    if (typeof attempt(symbol, { tolerance: looser, horizon }) === 'number') continue;
    remedy = `The best tolerance within reach is ${looser.toExponential()}. Ask for that, or shorten the horizon.`;
    break;
  }
  const fault = reached <= tolerance ? 'every fit would let a mode grow' : 'no fit of the kernels is that accurate';
  return refusal(
    'TOLERANCE_NOT_MET',
    'history.tolerance',
    `got ${tolerance}, but over a horizon of ${horizon} steps ${fault}. ${remedy}`,
  );
}

/** A strip has a fit for each mode, and a fit takes a few kilobytes. */
const KEPT_FITS = 4096;
const fits = new Map<string, Fit>();
registerCache(() => fits.clear());

/** The fit for an end whose stencil has this factorisation. It is kept for other ends and later runs. */
export function fitKernels(factorisation: Factorisation, accuracy: Accuracy): Fit {
  const key = `${accuracy.tolerance} ${accuracy.horizon} ${factorisation.fingerprint}`;
  const symbol = (): BoundarySymbol => new BoundarySymbol(factorisation);
  const fit = fits.get(key) ?? attempt(symbol(), accuracy);
  if (typeof fit === 'number') throw shortfall(symbol(), accuracy, fit);
  fits.delete(key);
  fits.set(key, fit);
  for (const oldest of fits.keys()) {
    if (fits.size <= KEPT_FITS) break;
    fits.delete(oldest);
  }
  return fit;
}
