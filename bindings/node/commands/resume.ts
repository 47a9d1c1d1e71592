import type { Command } from 'commander';
import { refusal } from '../../errors.js';
import { readProblem } from '../../scheme/model.js';
import type { Run } from '../../simulation/simulation.js';
import { plannedSteps } from '../../simulation/solve.js';
import { addDriveOptions, checkDriveFlags, drive, type DriveFlags } from '../cli/drive.js';
import { addLengthOptions, type LengthFlags, lengthOverride } from '../cli/options.js';
import { note, rounded } from '../cli/terminal.js';
import { loadRun } from '../load.js';

const DETAILS = `
The run goes on saving to the same checkpoint, unless --checkpoint names another.
Frames, probes, norm and flux start at the step of the checkpoint.

Examples:
  clearbound resume run.checkpoint --out u.npy
  clearbound resume run.checkpoint --until 1000 --checkpoint longer.checkpoint`;

function stepsLeft(run: Run, flags: LengthFlags): number {
  const override = lengthOverride(flags);
  if (Object.keys(override).length === 0) return plannedSteps(run.remaining);
  const last = plannedSteps(readProblem({ ...run.model.stored, ...override }).steps);
  if (last >= run.steps) return last - run.steps;
  const complaint = `got ${flags.steps ?? flags.until}, but the checkpoint is at step ${run.steps} (t = ${rounded(run.time)})`;
  throw refusal(
    'INVALID_ARGUMENT',
    flags.steps === undefined ? '--until' : '--steps',
    `${complaint}. Give a later end.`,
  );
}

export function registerResume(program: Command): void {
  const command = program
    .command('resume')
    .description('go on from a checkpoint, bit for bit')
    .argument('<checkpoint>', 'a file that --checkpoint wrote');
  addDriveOptions(addLengthOptions(command))
    .addHelpText('after', DETAILS)
    .action(async (path: string, given: LengthFlags & DriveFlags) => {
      const flags = { checkpoint: path, ...given };
      const run = loadRun(path);
      checkDriveFlags(flags, flags.checkpoint === path ? [] : [path]);
      const steps = stepsLeft(run, flags);
      const ahead = steps ? `${steps} steps to go.` : 'That is its end: --steps or --until takes it further.';
      if (!flags.quiet) note(`Resuming at step ${run.steps} (t = ${rounded(run.time)}). ${ahead}`);
      await drive(run, steps, flags);
    });
}
