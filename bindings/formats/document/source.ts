// The text of a document, and the checks that JSON and YAML share.
import { show } from '../../errors.js';
import { checkLimit } from '../../limits.js';
import { fileLimits } from '../limits.js';
import { badFile, lineAt } from '../text.js';

export interface Source {
  name: string;
  text: string;
  legacy: boolean;
}

export const mistakeAt = ({ name, text }: Source, offset: number, complaint: string): Error =>
  badFile(name, complaint, lineAt(text, offset));

export const checkDepth = ({ name }: Source, depth: number): void =>
  checkLimit(name, 'levels of nesting', depth, fileLimits.depth, 'Nest less, and let no alias hold itself.');

export function checkKey(source: Source, offset: number, key: string, seen: Set<string>): void {
  if (key === '__proto__') throw mistakeAt(source, offset, '"__proto__" cannot be a key. Choose another name.');
  if (seen.has(key)) throw mistakeAt(source, offset, `the key ${show(key)} is given twice. Keep one.`);
  seen.add(key);
}

/** A comment may be in any code page, but a value would be a guess. */
export function checkEncoding(source: Source, offset: number, value: string): void {
  if (!source.legacy || /^\p{ASCII}*$/u.test(value)) return;
  throw mistakeAt(source, offset, `${show(value)} is in an unknown code page. Save the file as UTF-8.`);
}
