// Everything that the page asks of its workers. A worker serves one problem, and its memory goes with it.
import { resultDataset } from '../../bindings/formats/results.js';
import { type DataFormat, encodeDataset } from '../../bindings/formats/dataset.js';
import { analysisCurves, analyze, type Problem, solve } from '../../bindings/index.js';
import { Comparison } from './comparison.js';
import { racePlain, raceWasm } from './races.js';

let comparison: Comparison;

export const service = {
  analyze: (problem: Problem) => analyze(problem),
  curves: (problem: Problem) => analysisCurves(problem, { points: 200, terms: 300 }),
  start: (problem: Problem) => (comparison = new Comparison(problem)).setting,
  advance: (count: number) => comparison.advance(count),
  /** The transparent run's newest level, as the command would write it. */
  field: (format: DataFormat) => [
    ...encodeDataset(resultDataset(solve(comparison.open, { steps: 0 }), 'field'), format),
  ],
  raceWasm,
  racePlain,
};
