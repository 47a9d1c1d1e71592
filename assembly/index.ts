export { factorBanded } from './banded';
export { forwardTransform, inverseTransform, setTwiddles } from './fft';
export { evaluateForms } from './forms';
export { gatherCells } from './gather';
export { replayHistory } from './history';
export { addScaled, sumOfSquares } from './lanes';
export { extendFactors } from './laurent';
export { inspectLine, previewLine, refreshHalos, stepLine } from './line';
export { spectrumSlot } from './series';
export { solveSegments, trimSpike } from './solver';
export { extendTail } from './tail';
export { extendLeastSquares, solveLeastSquares } from './least-squares';
export * from './strip/index';
export { runProgram } from './box/program';
export { applySpans } from './box/spans';

/** Where the static data end. The rest of the memory belongs to bindings/wasm/memory.ts. */
export function heapStart(): usize {
  return __heap_base;
}
