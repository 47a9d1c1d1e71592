// What `run` and `resume` can save, from their flags to the files.
import { type Command, Option } from 'commander';
import { refusal } from '../../errors.js';
import { dataFormats, encodeCsv } from '../../formats/dataset.js';
import { resultDataset, type ResultPart, resultParts } from '../../formats/results.js';
import { checkPictureOptions, type PictureOptions, type View, views } from '../../formats/solution-picture.js';
import { coordinate, pointCount } from '../../problem/grid.js';
import type { Model } from '../../scheme/model.js';
import type { Recorded } from '../../simulation/recorder.js';
import type { Solution } from '../../simulation/types.js';
import { formatOf, savePicture, saveResult } from '../save.js';
import { parseAssignment, parseCount, parseNumber, parseNumbers, repeated } from './options.js';
import { note, printPieces } from './terminal.js';

export interface OutputFlags extends Partial<Record<Exclude<ResultPart, 'field'>, string>> {
  out?: string[];
  every?: number;
  probe?: number[][];
  decimalComma?: boolean;
  plot?: string;
  title?: string;
  view?: View;
  slice?: PictureOptions['slice'];
  snapshots?: number;
  json?: boolean;
}

/** In place of a path: CSV on standard output. */
export const STANDARD_OUTPUT = '-';
const spreadsheet = { rows: 2 ** 20, columns: 2 ** 14 };

function parseSlice(text: string): PictureOptions['slice'] {
  const [axis, position] = parseAssignment(text);
  return { [axis]: parseNumber(position) };
}

export function addOutputOptions(command: Command): Command {
  return command
    .optionsGroup('Results (.npy, .csv or .json; "-" prints CSV):')
    .option('-o, --out <file>', 'the last field (repeatable)', repeated(String))
    .option('--frames <file>', 'the field at the start, every so many steps, and at the end')
    .option('--every <steps>', 'steps between frames (default: about 100 frames)', parseCount(1))
    .option('--times <file>', 'the times of the frames')
    .option('--coordinates <file>', 'the positions of the grid points')
    .option('--probe <x[,y[,z]]>', 'a point to record at every step (repeatable)', repeated(parseNumbers))
    .option('--probes <file>', 'the values at those points')
    .option('--norm <file>', 'the norm at every step')
    .option('--flux <file>', 'what has left through each end, at every step')
    .option('--decimal-comma', 'write CSV with decimal commas and semicolons')
    .option('--json', 'print the summary as JSON')
    .optionsGroup('Picture:')
    .option('--plot <file.png>', 'space and time for one axis, a heat map for more')
    .addOption(new Option('--view <view>', 'what the colours show').choices(views))
    .option('--slice <axis=position>', 'the plane to show of three axes, such as z=0', parseSlice)
    .option('--snapshots <count>', 'moments to show apart (default: 4 curves, or 1 heat map)', parseCount(1))
    .option('--title <text>', "in place of the problem's title");
}

export function requestedParts(flags: OutputFlags): { part: ResultPart; path: string }[] {
  return resultParts.flatMap((part) =>
    [part === 'field' ? (flags.out ?? []) : (flags[part] ?? [])].flat().map((path) => ({ part, path })),
  );
}

/** Checks that the flags make sense together, and gives the files that they name. */
export function outputPaths(flags: OutputFlags): string[] {
  const needs = (flag: keyof OutputFlags, met: unknown, other: string): void => {
    if (flags[flag] !== undefined && !met)
      throw refusal('INVALID_ARGUMENT', `--${flag}`, `has no effect alone. Add ${other}.`);
  };
  needs('probe', flags.probes, '--probes <file>');
  needs('probes', flags.probe, '--probe <position>');
  needs('every', flags.frames ?? flags.plot, '--frames <file> or --plot <file.png>');
  needs('times', flags.frames, '--frames <file>');
  for (const flag of ['view', 'slice', 'snapshots', 'title'] as const) needs(flag, flags.plot, '--plot <file.png>');
  const paths = requestedParts(flags).map(({ path }) => path);
  const files = paths.filter((path) => path !== STANDARD_OUTPUT);
  if (paths.length - files.length + Number(flags.json ?? 0) > 1) {
    throw refusal(
      'INVALID_ARGUMENT',
      STANDARD_OUTPUT,
      'standard output can take one result only. Name files for the others.',
    );
  }
  for (const path of files) formatOf(path, dataFormats);
  if (flags.plot === undefined) return files;
  formatOf(flags.plot, ['png']);
  return [...files, flags.plot];
}

function pictureOptions({ title, view, slice, snapshots }: OutputFlags, { stored, grid, dt }: Model): PictureOptions {
  const scheme = typeof stored.scheme === 'string' ? stored.scheme : 'split scheme';
  const subtitle = `${grid.map((axis) => axis.points).join(' × ')} points, dt = ${dt}, ${scheme}`;
  return { title: title ?? (stored.title as string | undefined), subtitle, view, slice, snapshots };
}

/** How many intervals between frames the outputs need, where `--every` does not say. */
function frameIntervals({ frames, plot, snapshots = 1 }: OutputFlags, { grid }: Model): number {
  const affordable = Math.max(1, Math.floor(2 ** 24 / pointCount(grid)));
  if (frames) return Math.min(100, affordable);
  if (!plot) return 0;
  return grid.length === 1 ? Math.min(360, affordable) : snapshots - 1;
}

/** What a run of so many steps has to record for these outputs. */
export function recording(flags: OutputFlags, model: Model, steps: number): Recorded {
  if (flags.plot)
    checkPictureOptions(
      pictureOptions(flags, model),
      model.grid.map((axis) => [axis.from, coordinate(axis, axis.points - 1)]),
    );
  const intervals = frameIntervals(flags, model);
  const every = flags.every ?? (intervals ? Math.max(1, Math.ceil(steps / intervals)) : undefined);
  return { every, probes: flags.probe ?? [], norm: flags.norm !== undefined, flux: flags.flux !== undefined };
}

function warnIfTooBigForSpreadsheets(path: string, part: ResultPart, { field, frames, times }: Solution): void {
  const rows =
    part === 'times' ? frames.length : ['probes', 'norm', 'flux'].includes(part) ? times.length : field.re.length;
  const columns = part === 'frames' ? field.shape.length + frames.length * (field.im ? 2 : 1) : 1;
  if (rows < spreadsheet.rows && columns <= spreadsheet.columns) return;
  note(`warning: ${path} has more than a spreadsheet's ${spreadsheet.rows} rows or ${spreadsheet.columns} columns.`);
}

export async function writeOutputs(flags: OutputFlags, model: Model, solution: Solution): Promise<void> {
  const { decimalComma, plot } = flags;
  for (const { part, path } of requestedParts(flags)) {
    if (path === STANDARD_OUTPUT) await printPieces(encodeCsv(resultDataset(solution, part).columns(), decimalComma));
    else saveResult(path, solution, { part, decimalComma });
    if (/\.csv$/i.test(path)) warnIfTooBigForSpreadsheets(path, part, solution);
  }
  if (plot) savePicture(plot, solution, pictureOptions(flags, model));
}
