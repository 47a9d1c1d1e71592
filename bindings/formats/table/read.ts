// A text table of numbers, read under one separator.
import { show } from '../../errors.js';
import { type Field, simplest } from '../../samples.js';
import { badFile } from '../text.js';
import { findHeader, isPlainHeader, roleOf } from './header.js';
import { type Line, type Separator, splitLine } from './lines.js';
import { type DecimalMark, isNumber, markOf, readNumber } from './numbers.js';
import { dropRemarks, firstDataRow, type Row } from './rows.js';

/** Its shape is [rows, columns]. */
export interface Table extends Field {
  header?: string[];
  /** The line of each row, in a text file. */
  lines?: number[];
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
  for (const { cells, line } of [rows[0], odd]) {
    const word = cells.find((cell) => cell && !isNumber(cell));
    if (word) throw notANumber(name, word, line);
  }
  const found = `has ${odd.cells.length} column(s), but line ${rows[0].line} has ${width}`;
  throw badFile(name, `${found}. Fill every cell, and keep decimal commas apart from separators.`, odd.line);
}

function notANumber(name: string, cell: string, line: number): Error {
  if (cell === '') return badFile(name, 'has an empty cell. Give it a number.', line);
  return badFile(name, `${show(cell)} is not a finite number. Correct it, or start the line with # to skip it.`, line);
}

export function readTable(lines: readonly Line[], separator: Separator, name: string, decimal?: DecimalMark): Table {
  const all = lines
    .filter(({ comment }) => !comment)
    .map(({ number, text }): Row => ({ line: number, cells: splitLine(text, separator) }));
  dropRemarks(all);
  const start = firstDataRow(all, name);
  const rows = all.slice(start);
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
  const above = all[start - 1]?.cells ?? [];
  if (!names && isPlainHeader(above) && above.length < filled.length) {
    const found = `has ${filled.length} columns under a header of ${above.length}`;
    throw badFile(name, `${found}. Name every column, and keep decimal commas apart from separators.`, rows[0].line);
  }
  const hollow = names
    ?.slice(0, 100)
    .find((heading, k) => !filled.includes(k) && (roleOf(heading) ?? 'index') !== 'index');
  if (hollow) throw badFile(name, `the column ${show(hollow)} has no values. Fill it or remove it.`, rows[0].line);
  const header = names && filled.map((column) => names[column]);
  return { ...simplest({ re, im }), shape: [rows.length, filled.length], header, lines: rows.map(({ line }) => line) };
}
