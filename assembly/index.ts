export { factorBanded } from './banded';
export { forwardTransform, inverseTransform, setTwiddles } from './fft';
export { evaluateForms } from './forms';
export { replayHistory } from './history';
export { addScaled, gather, sumOfSquares } from './lanes';
export { extendFactors } from './laurent';
export { inspectLine, previewLine, refreshHalos, stepLine } from './line';
export { spectrumSlot } from './series';
export { solveSegments, trimSpike } from './solver';
