// Exact boundary kernels as a result that can be saved.
import type { Samples } from '../samples.js';
import type { Side } from '../scheme/ends.js';
import type { Dataset } from './dataset.js';

export interface EndKernels {
  side: Side;
  /** K₁, K₂, …, as `boundaryKernels` returns them. */
  kernels: Samples[];
}

export function kernelConvention(side: Side): string {
  const cell = side === 'upper' ? 'j-k' : 'j+k';
  return `Beyond the ${side} end, u[n,j] = sum over k >= 1 and m >= 0 of K_k[m] * u[n-m, ${cell}].`;
}

/** `details` go into the JSON form. The array has a row for each kernel, in the order of the columns. */
export function kernelDataset(ends: readonly EndKernels[], terms: number, details: object): Dataset {
  const columns = ends.flatMap(({ side, kernels }) =>
    kernels.map((kernel, k) => ({ name: `${side} K_${k + 1}`, ...kernel })),
  );
  const described = ends.map(({ side, kernels }) => ({ side, convention: kernelConvention(side), kernels }));
  return {
    kind: 'kernels',
    content: { ...details, terms, ends: described },
    columns: () => [{ name: 'm', re: new Float64Array(terms).map((_, m) => m) }, ...columns],
    array: { shape: [columns.length, terms], parts: columns },
  };
}
