// An oracle that shares nothing with the library: a constant scheme on a long ring, one Fourier mode at a time.
import FFT from 'fft.js';

/** `terms` are [level, offset, coefficient]. The data lie on the first cells of a ring of `size`, a power of two. */
export function onRing(terms, initial, steps, size) {
  const fft = new FFT(size);
  const spectra = initial.map(({ re, im }) => {
    const [values, spectrum] = [fft.createComplexArray(), fft.createComplexArray()];
    re.forEach((value, k) => values.splice(2 * k, 2, value, im?.[k] ?? 0));
    fft.transform(spectrum, values);
    return spectrum;
  });
  const last = initial.length;
  const result = fft.createComplexArray();
  for (let mode = 0; mode < size; mode++) {
    const [a, b] = [new Float64Array(last + 1), new Float64Array(last + 1)];
    for (const [level, offset, { re, im }] of terms) {
      const angle = (2 * Math.PI * ((mode * offset) % size)) / size;
      a[level] += re * Math.cos(angle) - im * Math.sin(angle);
      b[level] += re * Math.sin(angle) + im * Math.cos(angle);
    }
    const [p, q] = [0, 1].map((part) => spectra.map((spectrum) => spectrum[2 * mode + part]));
    const square = a[last] ** 2 + b[last] ** 2;
    for (let n = 0; n < steps; n++) {
      let [x, y] = [0, 0];
      for (let level = 0; level < last; level++) {
        x -= a[level] * p[n + level] - b[level] * q[n + level];
        y -= a[level] * q[n + level] + b[level] * p[n + level];
      }
      p.push((x * a[last] + y * b[last]) / square);
      q.push((y * a[last] - x * b[last]) / square);
    }
    [result[2 * mode], result[2 * mode + 1]] = [p.at(-1), q.at(-1)];
  }
  const values = fft.createComplexArray();
  fft.inverseTransform(values, result);
  const [re, im] = [0, 1].map((part) => initial[0].re.map((_, k) => values[2 * k + part]));
  return { re, im };
}
