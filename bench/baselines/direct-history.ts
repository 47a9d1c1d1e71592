// The free Schrödinger scheme with its transparent ends, in plain TypeScript, by direct history sums.
import type { Samples } from '../../bindings/samples.js';
import { Thomas } from './thomas.js';

type Pair = Required<Samples>;

/**
 * The root κ(w) of (1 + w)(κ − 1)² + (i/c)(1 − w)κ = 0 inside the circle, c = dt/(4dx²), in O(terms) work. With
 * b = 1 − i/(2c) and b̄ its conjugate, (1 + w)κ = b + b̄w − √((b + b̄w)² − (1 + w)²), and the root obeys a recurrence.
 */
export function schrodingerKernel(coupling: number, terms: number): Pair {
  const h = 1 / (2 * coupling);
  // The radicand is d₀ + d₁w + d̄₀w², with d₀ = −h² − 2ih and d₁ = 2h².
  const [dRe, dIm, middle] = [-h * h, -2 * h, 2 * h * h];
  const size = Math.hypot(dRe, dIm);
  const [aRe, aIm] = [(middle * dRe) / size ** 2, (-middle * dIm) / size ** 2];
  const [bRe, bIm] = [(dRe * dRe - dIm * dIm) / size ** 2, (-2 * dRe * dIm) / size ** 2];
  let [p, q, olderP, olderQ] = [Math.sqrt((size + dRe) / 2), -Math.sqrt((size - dRe) / 2), 0, 0];
  const kernel = { re: new Float64Array(terms), im: new Float64Array(terms) };
  for (let n = 0, lastRe = 0, lastIm = 0; n < terms; n++) {
    lastRe = kernel.re[n] = (n < 2 ? 1 : 0) - p - lastRe;
    lastIm = kernel.im[n] = (n === 0 ? -h : n === 1 ? h : 0) - q - lastIm;
    const first = (0.5 - n) / (n + 1);
    const second = (2 - n) / (n + 1);
    const nextP = first * (aRe * p - aIm * q) + second * (bRe * olderP - bIm * olderQ);
    const nextQ = first * (aRe * q + aIm * p) + second * (bRe * olderQ + bIm * olderP);
    [olderP, olderQ, p, q] = [p, q, nextP, nextQ];
  }
  return kernel;
}

/** Σ_{m=1…n} kernel[m] · signal[n − m], written to `sum` as [re, im]. */
export function directSum(kernel: Pair, signal: Pair, n: number, sum: Float64Array): void {
  const { re: kRe, im: kIm } = kernel;
  const { re: sRe, im: sIm } = signal;
  let re = 0;
  let im = 0;
  for (let m = 1, k = n - 1; m <= n; m++, k--) {
    re += kRe[m] * sRe[k] - kIm[m] * sIm[k];
    im += kRe[m] * sIm[k] + kIm[m] * sRe[k];
  }
  sum[0] = re;
  sum[1] = im;
}

/** The mean of two levels obeys the transparent condition as the levels do. One empty cell is hidden beyond each end. */
export function runWithDirectSums(initial: Samples, dt: number, dx: number, steps: number): Samples {
  const coupling = dt / (4 * dx * dx);
  const kernel = schrodingerKernel(coupling, steps + 1);
  const padded = (part?: Float64Array): Float64Array => Float64Array.of(0, ...(part ?? initial.re.map(() => 0)), 0);
  const ends: [number, number] = [coupling * kernel.im[0], -coupling * kernel.re[0]];
  const solver = new Thomas({ re: padded(initial.re), im: padded(initial.im) }, dt, dx, { ends });
  const { re, im } = solver;
  const last = re.length - 1;
  const [lower, upper] = [0, 1].map(() => ({ re: new Float64Array(steps), im: new Float64Array(steps) }));
  const [below, above] = [new Float64Array(2), new Float64Array(2)];
  for (let n = 0; n < steps; n++) {
    directSum(kernel, lower, n, below);
    directSum(kernel, upper, n, above);
    const [a, b, c, d] = [re[0], im[0], re[last], im[last]];
    solver.step(below[0], below[1], above[0], above[1]);
    lower.re[n] = (a + re[0]) / 2;
    lower.im[n] = (b + im[0]) / 2;
    upper.re[n] = (c + re[last]) / 2;
    upper.im[n] = (d + im[last]) / 2;
  }
  return { re: re.slice(1, last), im: im.slice(1, last) };
}
