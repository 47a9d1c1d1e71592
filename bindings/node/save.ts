import { drawSolution, type Pictured, type PictureOptions } from '../formats/solution-picture.js';
import { writeAtomically } from './files.js';

/** Writes a PNG picture of a run: space and time for one axis (from its frames), a heat map for more. */
export function savePicture(path: string, solution: Pictured, options?: PictureOptions): void {
  writeAtomically(path, drawSolution(solution, options));
}
