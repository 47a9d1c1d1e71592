import { type Command, Option } from 'commander';
import { boundaryKernels, type KernelOptions } from '../../boundary/kernels.js';
import { refusal } from '../../errors.js';
import { dataFormats, type Dataset, encodeDataset, encodeJson } from '../../formats/dataset.js';
import { type EndKernels, kernelConvention, kernelDataset } from '../../formats/kernel-table.js';
import { axisNames } from '../../problem/grid.js';
import type { Problem } from '../../problem/types.js';
import type { Samples } from '../../samples.js';
import { type Side, sides } from '../../scheme/ends.js';
import {
  addProblemOptions,
  checkOutputs,
  parseCount,
  parseNumbers,
  type ProblemFlags,
  problemFromFlags,
  repeated,
} from '../cli/options.js';
import { print, printPieces } from '../cli/terminal.js';
import { writeAtomically } from '../files.js';
import { formatOf } from '../save.js';

interface KernelFlags extends ProblemFlags, Pick<KernelOptions, 'axis' | 'frequencies' | 'terms'> {
  side?: Side;
  out?: string[];
  decimalComma?: boolean;
  json?: boolean;
}

/** One kind of kernel, ready for any of the outputs. */
interface KernelReport {
  dataset: Dataset;
  /** How to use the numbers: printed also when they go to a file. */
  legend: string;
  text(): Iterable<string>;
}

const signed = (value: number): string => `${value < 0 ? '-' : '+'}${Math.abs(value).toExponential(16)}`;
const entry = ({ re, im }: Samples, m: number): string => signed(re[m]) + (im ? ` ${signed(im[m])}i` : '');

function* listing({ side, kernels }: EndKernels, terms: number): Generator<string> {
  if (kernels.length === 0)
    return yield `Beyond the ${side} end, u stays zero: the scheme carries nothing that way.\n\n`;
  const row = (label: string, cells: string[]): string =>
    `${[label.padStart(String(terms).length), ...cells.map((cell, k) => cell.padEnd(kernels[k].im ? 49 : 24))].join('  ').trimEnd()}\n`;
  yield `${kernelConvention(side)}\n${row(
    'm',
    kernels.map((_, k) => `K_${k + 1}`),
  )}`;
  for (let m = 0; m < terms; m++)
    yield row(
      String(m),
      kernels.map((kernel) => entry(kernel, m)),
    );
  yield '\n';
}

function exactKernels(problem: Problem, { side, terms, axis, frequencies }: KernelFlags): KernelReport {
  const ends = (side ? [side] : sides).map((end) => ({
    side: end,
    kernels: boundaryKernels(problem, { side: end, terms, axis, frequencies }),
  }));
  const dataset = kernelDataset(ends, terms, { scheme: problem.scheme, dt: problem.dt, axis, frequencies });
  return {
    dataset,
    legend: ends.map((end) => `${kernelConvention(end.side)} It has ${end.kernels.length} kernel(s).`).join('\n'),
    *text() {
      for (const end of ends) yield* listing(end, terms);
    },
  };
}

export function registerKernels(program: Command): void {
  addProblemOptions(program.command('kernels').description('print or export the convolution kernels of the ends'))
    .addOption(new Option('--side <side>', 'one end only (default: both)').choices(sides))
    .option('--terms <count>', 'terms of each kernel', parseCount(1), 16)
    .addOption(new Option('--axis <axis>', 'the axis of the ends (default: the first open one)').choices(axisNames))
    .option('--frequencies <list>', 'radians a cell along each other axis (default: 0)', parseNumbers)
    .option('-o, --out <file>', 'write .npy (with --side), .csv or .json (repeatable)', repeated(String))
    .option('--decimal-comma', 'write CSV with decimal commas and semicolons')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', `\n${sides.map(kernelConvention).join('\n')}`)
    .action(async (path: string, flags: KernelFlags) => {
      const { problem, inputs } = problemFromFlags(path, flags);
      const outputs = (flags.out ?? []).map((file) => ({ file, format: formatOf(file, dataFormats) }));
      if (!flags.side && outputs.some(({ format }) => format === 'npy')) {
        throw refusal('INVALID_ARGUMENT', '--side', 'is missing, and a .npy file holds one end. Give lower or upper.');
      }
      checkOutputs(flags.out ?? [], inputs);
      const report = exactKernels(problem, flags);
      for (const { file, format } of outputs)
        writeAtomically(file, encodeDataset(report.dataset, format, flags.decimalComma));
      if (flags.json) await printPieces(encodeJson(report.dataset.kind, report.dataset.content));
      else if (outputs.length) print(report.legend);
      else await printPieces(report.text());
    });
}
