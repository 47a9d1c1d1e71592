// A text table of numbers, read under one separator.
import { show } from '../../errors.js';
import { type Field, simplest } from '../../samples.js';
import { badFile } from '../text.js';
import { findHeader, roleOf } from './header.js';
import { isDataRow, type Line, type Separator, splitLine } from './lines.js';
import { type DecimalMark, isNumber, markOf, readNumber } from './numbers.js';

/** Its shape is [rows, columns]. */
export interface Table extends Field {
  header?: string[];
  /** The line of each row, in a text file. */
  lines?: number[];
}

interface Row {
  line: number;
  cells: string[];
}

function findMark(rows: readonly Row[], name: string): DecimalMark {
  const first: Partial<Record<DecimalMark | 'comma?' | 'point?', { cell: string; line: number }>> = {};
  let grouping = false;
  for (const { line, cells } of rows) {
    for (const cell of cells) {
      const mark = markOf(cell);
      if (mark) first[mark !== 'either' ? mark : cell.includes(',') ? 'comma?' : 'point?'] ??= { cell, line };
      grouping ||= mark !== undefined && cell.includes(',') && cell.includes('.');
    }
  }
  const mark = first[','] && !(first['.'] && first['.'].line < first[','].line) ? ',' : '.';
  const [other, doubtful] = mark === '.' ? [first[','], first['comma?']] : [first['.'], first['point?']];
  if (other) {
    const clash = `${show(other.cell)} has another decimal mark than ${show(first[mark]?.cell)} on line ${first[mark]?.line}`;
    throw badFile(name, `${clash}. Use one mark throughout.`, other.line);
  }
  if (!doubtful || grouping) return mark;
  const remedy = 'Add "decimal": "," or "decimal": "." beside "file" to name the decimal mark.';
  throw badFile(
    name,
    `${show(doubtful.cell)} may have a decimal mark or a thousands separator. ${remedy}`,
    doubtful.line,
  );
}

function checkWidths(rows: readonly Row[], name: string): number {
  const width = rows[0].cells.length;
  const odd = rows.find(({ cells }) => cells.length !== width);
  if (!odd) return width;
  const word = odd.cells.find((cell) => cell && !isNumber(cell));
  if (word) throw notANumber(name, word, odd.line);
  const found = `has ${odd.cells.length} column(s), but line ${rows[0].line} has ${width}`;
  throw badFile(name, `${found}. Fill every cell, and keep decimal commas apart from separators.`, odd.line);
}

function notANumber(name: string, cell: string, line: number): Error {
  if (cell === '') return badFile(name, 'has an empty cell. Give it a number.', line);
  return badFile(name, `${show(cell)} is not a finite number. Correct it, or start the line with # to skip it.`, line);
}

/** A number with a slip in it, or a spreadsheet's word for a missing one. */
function isFailedNumber(cell: string): boolean {
  if (cell.length > 40) return false;
  return /^(?:n\/?a|null|none|[-?–]|#.+)$/i.test(cell) || /^[^\p{L}\p{N}]*\p{N}\P{L}*(?:\p{L}\P{L}*){0,3}$/u.test(cell);
}

/** Empties the columns that hold remarks and never a number, under a header line. */
function dropRemarks(rows: readonly Row[]): void {
  const header = rows.findLastIndex(({ cells }) => !cells.some(isNumber));
  const body = rows.slice(header + 1);
  const remarks = (rows[header]?.cells ?? []).slice(0, 100).flatMap((heading, k) => {
    const numeric =
      roleOf(heading) || body.some(({ cells }) => isNumber(cells[k] ?? '') || isFailedNumber(cells[k] ?? ''));
    return numeric ? [] : [k];
  });
  for (const { cells } of remarks.length ? body : []) {
    for (const k of remarks) if (k < cells.length) cells[k] = '';
    while (cells.at(-1) === '') cells.pop();
  }
}

/**
 * Titles and headers start with words.
 * A line as wide as the data that starts like a number, or has numbers under a header, is data gone wrong.
 */
function firstDataRow(rows: readonly Row[], name: string): number {
  let start = rows.findIndex(({ cells }) => isDataRow(cells));
  if (start < 0) {
    const last = rows.at(-1);
    const example = last ? ` The last one reads ${show(last.cells.join(' '))}.` : '';
    throw badFile(
      name,
      `no line is a row of numbers.${example} Give the columns value, or x, value, or x, re, im.`,
      last?.line,
    );
  }
  const width = rows[start].cells.length;
  const isFailedRow = (row: number): boolean => {
    const [first, ...others] = rows[row].cells;
    if (others.length !== width - 1 && others.length !== width) return false;
    const headed = rows[row - 1]?.cells.some((heading) => heading && roleOf(heading));
    if (others.length === 0) return isNumber(first) || isFailedNumber(first) || (headed && /(?:^|\s)-?\d/.test(first));
    if (others.length > 1 && others.every(isNumber) && (width > 3 || /\d/.test(first))) return true;
    return isNumber(first) || (others.some(isNumber) && (headed || isFailedNumber(first)));
  };
  while (start > 0 && isFailedRow(start - 1)) start--;
  return start;
}

export function readTable(lines: readonly Line[], separator: Separator, name: string, decimal?: DecimalMark): Table {
  const all = lines
    .filter(({ comment }) => !comment)
    .map(({ number, text }): Row => ({ line: number, cells: splitLine(text, separator) }));
  dropRemarks(all);
  const rows = all.slice(firstDataRow(all, name));
  const width = checkWidths(rows, name);
  const filled = [...Array(width).keys()].filter((column) => rows.some(({ cells }) => cells[column] !== ''));
  const mark = decimal ?? findMark(rows, name);
  const [re, im] = [0, 1].map(() => new Float64Array(rows.length * filled.length));
  let at = 0;
  for (const { line, cells } of rows) {
    for (const column of filled) {
      const [real, imaginary = 0] = readNumber(cells[column], mark) ?? [NaN];
      if (!Number.isFinite(real) || !Number.isFinite(imaginary)) throw notANumber(name, cells[column], line);
      re[at] = real;
      im[at++] = imaginary;
    }
  }
  const names = findHeader(
    lines.filter(({ number }) => number < rows[0].line),
    separator,
    width,
  );
  const hollow = names
    ?.slice(0, 100)
    .find((heading, k) => !filled.includes(k) && (roleOf(heading) ?? 'index') !== 'index');
  if (hollow) throw badFile(name, `the column ${show(hollow)} has no values. Fill it or remove it.`, rows[0].line);
  const header = names && filled.map((column) => names[column]);
  return { ...simplest({ re, im }), shape: [rows.length, filled.length], header, lines: rows.map(({ line }) => line) };
}
