// The recursion of assembly/laurent.ts for a two-level, three-point scheme, with direct sums, in plain TypeScript.
import { Complex } from 'complex.js';
import { transform } from '../../bindings/numerics/dense.js';
import { sampleAt, type Samples, zeros } from '../../bindings/samples.js';
import type { Factorisation } from '../../bindings/scheme/factorisation.js';
import { directSum } from './direct-history.js';

/** The first terms of s, where S = y + s(w). */
export function stableSeries({ symbol, stable, unstable, sylvesterInverse }: Factorisation, terms: number): Samples {
  const [s, u] = [0, 1].map(() => zeros(terms, true) as Required<Samples>);
  const sum = new Float64Array(2);
  for (let n = 0, next = [stable[0], unstable[0]]; n < terms; n++) {
    if (n > 0) {
      // Term n of s is still zero, so this is the sum over 0 < m < n.
      directSum(s, u, n, sum);
      const [constant, linear, leading] = symbol[n] ?? [Complex.ZERO, Complex.ZERO, Complex.ZERO];
      const carried = n > 1 ? symbol[1][2].mul(sampleAt(s, n - 1)) : Complex.ZERO;
      next = transform(sylvesterInverse, [constant.sub(sum[0], sum[1]), linear.sub(carried), leading]);
    }
    s.re[n] = next[0].re;
    s.im[n] = next[0].im;
    u.re[n] = next[1].re;
    u.im[n] = next[1].im;
  }
  return s;
}
