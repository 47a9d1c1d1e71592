// The entry 'clearbound/node': files.
export type { PictureOptions } from '../formats/solution-picture.js';
export { loadCheckpoint, type LoadOptions, loadProblem } from './load.js';
export { saveCheckpoint, type SaveOptions, savePicture, saveResult } from './save.js';
