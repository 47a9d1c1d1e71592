// The entry 'clearbound/node': files.
export type { PictureOptions } from '../formats/solution-picture.js';
export { savePicture } from './save.js';
