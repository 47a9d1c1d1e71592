// The free Schrödinger scheme on a periodic strip in plain TypeScript, by the engine's method: an FFT across the strip,
// then all the steps of one mode while it is in the cache, with the Thomas algorithm and direct history sums.
// Opposite modes share a kernel, which comes from a three-term recurrence.
import FFT from 'fft.js';
import type { Samples } from '../../bindings/samples.js';
import { directSum } from './direct-history.js';
import { Thomas } from './thomas.js';

type Pair = Required<Samples>;

const pair = (length: number): Pair => ({ re: new Float64Array(length), im: new Float64Array(length) });

/**
 * With c = dt/(4dx²), a mode of energy V decays outward by κ(w), where (1 + w)κ = b + b̄w − R(w), b = g − ih,
 * g = 1 + V·dx², h = 1/(2c), and R² = d + e·w + d̄·w² with d = b² − 1 and e = 2|b|² − 2.
 */
function modeKernel(g: number, h: number, terms: number): Pair {
  const [dRe, dIm, e] = [g * g - h * h - 1, -2 * g * h, 2 * (g * g + h * h - 1)];
  const size = Math.hypot(dRe, dIm);
  const [cos, sin] = [dRe / size, -dIm / size];
  const [root, kernel] = [pair(terms + 2), pair(terms + 1)];
  root.re[1] = Math.sqrt((size + dRe) / 2);
  root.im[1] = -Math.sqrt((size - dRe) / 2);
  // (n + 1)·d·R[n+1] = (½ − n)·e·R[n] + (2 − n)·d̄·R[n−1], and R[n] is kept at n + 1.
  for (let n = 0; n < terms; n++) {
    const [first, second] = [((0.5 - n) * e) / size / (n + 1), (2 - n) / (n + 1)];
    const re = first * root.re[n + 1] + second * (cos * root.re[n] - sin * root.im[n]);
    const im = first * root.im[n + 1] + second * (cos * root.im[n] + sin * root.re[n]);
    root.re[n + 2] = cos * re - sin * im;
    root.im[n + 2] = cos * im + sin * re;
  }
  for (let n = 0; n <= terms; n++) {
    kernel.re[n] = (n < 2 ? g : 0) - root.re[n + 1] - (n > 0 ? kernel.re[n - 1] : 0);
    kernel.im[n] = (n < 2 ? (2 * n - 1) * h : 0) - root.im[n + 1] - (n > 0 ? kernel.im[n - 1] : 0);
  }
  return kernel;
}

/** The line has an empty cell beyond each end of the window. The signals are means of two levels. */
function runMode(line: Pair, kernel: Pair, energy: number, dt: number, dx: number, steps: number): Pair {
  const coupling = dt / (4 * dx * dx);
  const solver = new Thomas(line, dt, dx, {
    potential: new Float64Array(line.re.length).fill(energy),
    ends: [coupling * kernel.im[0], -coupling * kernel.re[0]],
  });
  const { re, im } = solver;
  const ends = [0, re.length - 1].map((cell) => ({ cell, signal: pair(steps), sum: new Float64Array(2) }));
  const [{ sum: lower }, { sum: upper }] = ends;
  for (let n = 0; n < steps; n++) {
    for (const { cell, signal, sum } of ends) {
      directSum(kernel, signal, n, sum);
      signal.re[n] = re[cell] / 2;
      signal.im[n] = im[cell] / 2;
    }
    solver.step(lower[0], lower[1], upper[0], upper[1]);
    for (const { cell, signal } of ends) {
      signal.re[n] += re[cell] / 2;
      signal.im[n] += im[cell] / 2;
    }
  }
  return { re, im };
}

/** `initial` is row-major, with `modes` points across, a power of two. */
export function runStrip(initial: Samples, modes: number, dt: number, [dx, dy]: number[], steps: number): Samples {
  const cells = initial.re.length / modes;
  const fft = new FFT(modes);
  const [values, spectrum] = [new Float64Array(2 * modes), new Float64Array(2 * modes)];
  const lines = Array.from({ length: modes }, () => pair(cells + 2));
  for (let j = 0; j < cells; j++) {
    for (let k = 0; k < modes; k++) {
      values[2 * k] = initial.re[j * modes + k];
      values[2 * k + 1] = initial.im ? initial.im[j * modes + k] : 0;
    }
    fft.transform(spectrum, values);
    for (let k = 0; k < modes; k++) {
      lines[k].re[j + 1] = spectrum[2 * k];
      lines[k].im[j + 1] = spectrum[2 * k + 1];
    }
  }
  for (let k = 0; 2 * k <= modes; k++) {
    const energy = (2 * Math.sin((Math.PI * k) / modes) ** 2) / dy ** 2;
    const kernel = modeKernel(1 + energy * dx ** 2, (2 * dx ** 2) / dt, steps);
    for (const mode of new Set([k, (modes - k) % modes]))
      lines[mode] = runMode(lines[mode], kernel, energy, dt, dx, steps);
  }
  const field = pair(cells * modes);
  for (let j = 0; j < cells; j++) {
    for (let k = 0; k < modes; k++) {
      spectrum[2 * k] = lines[k].re[j + 1];
      spectrum[2 * k + 1] = lines[k].im[j + 1];
    }
    fft.inverseTransform(values, spectrum);
    for (let k = 0; k < modes; k++) {
      field.re[j * modes + k] = values[2 * k];
      field.im[j * modes + k] = values[2 * k + 1];
    }
  }
  return field;
}
