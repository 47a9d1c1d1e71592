// Takes a run to its end in short slices, so that progress, checkpoints and Ctrl-C get their turn between them.
import { constants } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Command } from 'commander';
import { ClearboundError, refusal } from '../../errors.js';
import { positive } from '../../problem/checks.js';
import { Recorder } from '../../simulation/recorder.js';
import type { Run } from '../../simulation/simulation.js';
import { saveCheckpoint } from '../save.js';
import { checkOutputs, parseNumber } from './options.js';
import {
  addOutputOptions,
  type OutputFlags,
  outputPaths,
  recording,
  requestedParts,
  STANDARD_OUTPUT,
  writeOutputs,
} from './outputs.js';
import { printSummary } from './summary.js';
import { note, progressBar, rounded } from './terminal.js';

export interface DriveFlags extends OutputFlags {
  checkpoint?: string;
  checkpointSeconds?: number;
  quiet?: boolean;
}

const SLICE_MILLISECONDS = 40;
const CHECKPOINT_SECONDS = 60;
/** A run that ends sooner shows no bar. */
const BAR_DELAY_MILLISECONDS = 200;
const stopSignals = ['SIGINT', 'SIGTERM'] as const;
type StopSignal = (typeof stopSignals)[number];

export function addDriveOptions(command: Command): Command {
  return addOutputOptions(command.option('-q, --quiet', 'show no progress bar and no summary'))
    .optionsGroup('Checkpoints:')
    .option('--checkpoint <file>', 'save the run from time to time, on Ctrl-C and at the end')
    .option('--checkpoint-seconds <time>', `seconds between checkpoints (default: ${CHECKPOINT_SECONDS})`, parseNumber);
}

/** Checks the flags and their files, before anything is computed. */
export function checkDriveFlags(flags: DriveFlags, inputs: readonly string[]): void {
  const { checkpoint, checkpointSeconds } = flags;
  positive('--checkpoint-seconds', checkpointSeconds ?? CHECKPOINT_SECONDS, 'INVALID_ARGUMENT');
  if (checkpointSeconds !== undefined && checkpoint === undefined) {
    throw refusal('INVALID_ARGUMENT', '--checkpoint-seconds', 'has no effect alone. Add --checkpoint <file>.');
  }
  checkOutputs([...outputPaths(flags), ...(checkpoint === undefined ? [] : [checkpoint])], inputs);
}

/** A checkpoint that cannot be written is no reason to lose the run that it was to protect. */
function tryCheckpoint(path: string, run: Run, warn: (text: string) => void): boolean {
  try {
    saveCheckpoint(path, run);
    return true;
  } catch (error) {
    if (!(error instanceof ClearboundError)) throw error;
    warn(`warning: no checkpoint at step ${run.steps}. ${error.message}`);
    return false;
  }
}

/** Steps until the recorder is full or a signal has come. */
async function advance(
  run: Run,
  recorder: Recorder,
  steps: number,
  flags: DriveFlags,
  stopped: () => boolean,
): Promise<void> {
  const { checkpoint, checkpointSeconds = CHECKPOINT_SECONDS } = flags;
  const bar = progressBar(run.steps + steps, !flags.quiet);
  const warn = (text: string): void => {
    bar.clear();
    note(text);
  };
  const began = performance.now();
  try {
    for (let [slice, saved] = [1, began]; recorder.done < steps && !stopped(); await nextTurn()) {
      const start = performance.now();
      recorder.advance(slice);
      const now = performance.now();
      slice = Math.ceil(slice * Math.min(2, SLICE_MILLISECONDS / (now - start)));
      if (now - began > BAR_DELAY_MILLISECONDS) bar.update(run.steps, `t = ${run.time.toPrecision(4)}`);
      if (!checkpoint || now - saved < 1000 * checkpointSeconds) continue;
      tryCheckpoint(checkpoint, run, warn);
      saved = performance.now();
    }
  } finally {
    bar.clear();
  }
}

const shellWord = (text: string): string => (/^[\w./:\\-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

function reportStop(run: Run, last: number, checkpoint?: string): void {
  note(`Stopped at step ${run.steps} of ${last} (t = ${rounded(run.time)}). No results were written.`);
  if (!checkpoint) return note('Run with --checkpoint <file> to be able to go on after a stop.');
  const length = last === run.model.steps ? '' : ` --steps ${last}`;
  note(`To go on, give your output options to: clearbound resume ${shellWord(checkpoint)}${length}`);
}

/** Takes `steps` more steps, writes what the flags ask for, and disposes of the run. */
export async function drive(run: Run, steps: number, flags: DriveFlags): Promise<void> {
  let signal: StopSignal | undefined;
  // It stays until the checkpoint is safe: npx and impatient people send the signal twice.
  const stop = (name: StopSignal): void => void (signal ??= name);
  try {
    run.checkRoom(steps);
    const recorder = new Recorder(run, steps, recording(flags, run.model, steps));
    const last = run.steps + steps;
    for (const name of stopSignals) process.on(name, stop);
    await advance(run, recorder, steps, flags, () => signal !== undefined);
    const saved = flags.checkpoint !== undefined && tryCheckpoint(flags.checkpoint, run, note);
    if (signal && run.steps < last) {
      reportStop(run, last, saved ? flags.checkpoint : undefined);
      process.exitCode = 128 + constants.signals[signal];
      return;
    }
    for (const name of stopSignals) process.off(name, stop);
    const solution = recorder.solution();
    await writeOutputs(flags, run.model, solution);
    if (flags.checkpoint !== undefined && !saved) {
      throw refusal('INVALID_FILE', flags.checkpoint, 'the last checkpoint was not written, but the results were.');
    }
    const printed = requestedParts(flags).some(({ path }) => path === STANDARD_OUTPUT);
    if (flags.json || !(flags.quiet || printed)) await printSummary(run, solution, flags.json === true);
  } finally {
    for (const name of stopSignals) process.off(name, stop);
    run.dispose();
  }
}
