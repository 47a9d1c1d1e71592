// From text to rows of cells: comments, separators and quotes.
import Papa from 'papaparse';
import { checkLimit } from '../../limits.js';
import { fileLimits } from '../limits.js';
import { isNumber } from './numbers.js';

export interface Line {
  /** Counted from 1. */
  number: number;
  text: string;
  comment: boolean;
}

export type Separator = ';' | '\t' | '|' | ',' | ' ';

const separators: readonly Separator[] = [';', '\t', '|', ',', ' '];
/** A spreadsheet's failed cell, which is no comment although it starts like one. */
const FAILED_CELL = /^#(?:N\/A|NV|[A-ZÀ-Ý/0]{3,12}[!?]|#+$)/;
const SAMPLE_LINES = 200;
const SAMPLE_LENGTH = 2000;

/** One quick pass, before anything is split. The cells are counted under the commonest separator. */
function checkSize(text: string, name: string): void {
  const [NEWLINE, BLANK] = [10, 32];
  const counts = new Int32Array(128);
  for (let at = 0, before = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 128 && (code !== BLANK || before > BLANK)) counts[code]++;
    before = code;
  }
  const remedy = 'Save the samples as .npy.';
  checkLimit(name, 'lines', counts[NEWLINE], fileLimits.tableLines, remedy);
  const most = Math.max(...separators.map((separator) => counts[separator.charCodeAt(0)]));
  checkLimit(name, 'cells', counts[NEWLINE] + most, fileLimits.tableCells, remedy);
}

/** The lines that hold something, without their comments' marks or the comments at their ends. */
export function contentLines(text: string, name: string): Line[] {
  checkSize(text, name);
  const lines: Line[] = [];
  for (let [start, number] = [0, 1]; start < text.length; number++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    const line = text.slice(start, end).trim();
    start = end + 1;
    if (!/[^\s,;|"]/.test(line) || /^"?sep=.?"?$/i.test(line)) continue;
    const mark = FAILED_CELL.test(line) && !/^#+$/.test(line) ? undefined : /^"?(?:[#%!]+|\/\/)/.exec(line);
    const remark = line.search(/\s(?:[#!]|\/\/|%\s)(?![A-Z/0]{2,12}\b[!?]?(?:$|[,;\t]))/);
    const kept = mark ? line.slice(mark[0].length) : remark < 0 ? line : line.slice(0, remark);
    lines.push({ number, text: kept.trim(), comment: Boolean(mark) });
  }
  return lines;
}

/** Writes Fortran's (re, im) and MATLAB's a + bi without the separators inside them. */
function joinComplex(text: string): string {
  if (!/[(ij]/.test(text)) return text;
  return text
    .replace(
      /\( {0,30}([+-]?[\d.][\d.edED+-]{0,40}) {0,30}, {0,30}([+-]?[\d.][\d.edED+-]{0,40}) {0,30}\)/g,
      (_, re, im) => `${re}${/^[+-]/.test(im) ? '' : '+'}${im}i`,
    )
    .replace(/(?<=[\d.]) {1,30}([+-]) {1,30}(?=[\d.][\d.,eE+-]{0,40}[ij])/g, '$1');
}

/** The cells of a line, without the empty ones at its end. Runs of blanks or of tabs count as one separator. */
export function splitLine(line: string, separator: Separator): string[] {
  const joined = joinComplex(line);
  const text =
    separator === ' ' ? joined.replace(/[ \t]+/g, ' ') : separator === '\t' ? joined.replace(/\t+/g, '\t') : joined;
  const config = { delimiter: separator, newline: '\n' as const };
  const raw = text.includes('"') ? (Papa.parse<string[]>(text, config).data[0] ?? []) : text.split(separator);
  const cells = raw.map((cell) =>
    cell
      .trim()
      .replace(/^(["'])(.*)\1$/, '$2')
      .trim(),
  );
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

export function isDataRow(cells: readonly string[]): boolean {
  return cells.some(Boolean) && cells.every((cell) => cell === '' || isNumber(cell));
}

/**
 * The separator under which most lines are rows of numbers. There are two where every line reads both as one number
 * with a decimal comma and as numbers between commas.
 */
export function findSeparators(lines: readonly Line[]): Separator[] {
  const content = lines.filter(({ comment }) => !comment);
  const stride = Math.ceil(content.length / SAMPLE_LINES);
  const sample = content
    .filter((_, k) => k % stride === 0 || k === content.length - 1)
    .map(({ text }) =>
      text.length > SAMPLE_LENGTH ? text.slice(0, SAMPLE_LENGTH).replace(/[,;|\s]+[^,;|\s]*$/, '') : text,
    );
  // A row of numbers with a remark beside them counts for half.
  const worth = (cells: string[]): number => (isDataRow(cells) ? 1 : cells.filter(isNumber).length > 1 ? 0.5 : 0);
  const scores = separators.map((separator) =>
    sample.reduce((sum, text) => sum + worth(splitLine(text, separator)), 0),
  );
  // A single column of numbers may have a column of remarks beside it.
  if (Math.max(...scores) === 0) {
    const last = (separator: Separator): string[] => splitLine(sample.at(-1) ?? '', separator);
    return [separators.find((separator) => last(separator).some(isNumber)) ?? separators[0]];
  }
  const best = separators.filter((_, k) => scores[k] === Math.max(...scores));
  const splits = (separator: Separator): boolean =>
    sample.map((text) => splitLine(text, separator)).some((cells) => cells.length > 1 && worth(cells) > 0);
  const first = best.find(splits) ?? best[0];
  return first === ',' && best[0] === ';' ? [',', ';'] : [first];
}
