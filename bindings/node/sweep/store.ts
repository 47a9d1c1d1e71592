// Where outcomes are kept: in a folder, from which a sweep can go on, or in memory.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { refusal } from '../../errors.js';
import { attempt, checkWritable, writeAtomically } from '../files.js';
import type { Outcome } from './job.js';
import { Journal, START_AGAIN } from './journal.js';
import type { Plan } from './plan.js';
import { encodeTable, fieldName, rowsOf } from './table.js';

export interface Store {
  /** The outcomes of earlier calls that need not be computed again. */
  earlier(): Iterable<Outcome>;
  save(outcomes: readonly Outcome[]): void;
  /** Called when every job has its outcome. */
  complete(): void;
  /** In the order of the jobs. */
  outcomes(): Iterable<Outcome>;
  close(): void;
}

/** These say more about the machine than about the job, so a later call tries again. */
const passingErrors = ['OUT_OF_MEMORY', 'WORKER_FAILED', 'WASM_UNAVAILABLE'];
const FIELD = /^\d+\.npy$/;
/** What `writeAtomically` leaves if the process is killed. */
const DRAFT = /^\.(\d+\.npy|table\.csv|journal\.log)\.[0-9a-f]+\.tmp$/;

export const folderFiles = (folder: string): Record<'table' | 'journal' | 'fields', string> => ({
  table: join(folder, 'table.csv'),
  journal: join(folder, 'journal.log'),
  fields: join(folder, 'fields'),
});

export function memoryStore({ jobs }: Plan): Store {
  const kept = new Array<Outcome>(jobs);
  return {
    earlier: () => [],
    save: (outcomes) => outcomes.forEach((outcome) => (kept[outcome.job] = outcome)),
    complete() {},
    outcomes: () => kept,
    close() {},
  };
}

function filesIn(folder: string, pattern: RegExp): string[] {
  if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) return [];
  return fs.readdirSync(folder).flatMap((name) => (pattern.test(name) ? [join(folder, name)] : []));
}

/** Every name in the folder is fixed or made from a job's number: none comes from the sweep's text. */
export function folderStore(folder: string, plan: Plan, fingerprint: string, fresh: boolean): Store {
  const { table, journal: path, fields } = folderFiles(folder);
  const fieldPath = (job: number): string => join(folder, fieldName(plan, job));
  for (const file of [table, path, ...(plan.keep.field ? [fieldPath(0)] : [])]) checkWritable(file);
  const remove = (files: string[]): void => files.forEach((file) => fs.rmSync(file, { force: true }));
  const drafts = attempt(folder, 'written', () => {
    const results = (): string[] => [table, ...filesIn(fields, FIELD)].filter((file) => fs.existsSync(file));
    // The journal goes last, so that a kill leaves no result without it.
    if (fresh) remove([...results(), path]);
    const [stranger] = fs.existsSync(path) ? [] : results();
    if (stranger) throw refusal('INVALID_FILE', stranger, `is in the way, with no journal beside it. ${START_AGAIN}`);
    return [...filesIn(folder, DRAFT), ...filesIn(fields, DRAFT)];
  });
  const journal = new Journal(path, plan, fingerprint);
  return {
    *earlier() {
      for (const { outcome } of journal.entries()) {
        const { job, error } = outcome;
        if (error ? !passingErrors.includes(error.code) : !plan.keep.field || fs.existsSync(fieldPath(job))) {
          yield outcome;
        }
      }
    },
    save(outcomes) {
      for (const { job, field } of outcomes) if (field) writeAtomically(fieldPath(job), field);
      journal.append(outcomes);
    },
    complete() {
      writeAtomically(table, encodeTable(plan.columns, rowsOf(plan, journal.inOrder())));
      attempt(folder, 'written', () => remove(drafts));
    },
    outcomes: () => journal.inOrder(),
    close: () => journal.close(),
  };
}
