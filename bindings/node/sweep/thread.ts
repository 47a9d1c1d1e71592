// The entry of a worker thread. It outlives its batches, so its jobs share the kernels that the engine caches.
import { type Outcome, runBatch } from './job.js';
import { unpack } from './parcel.js';
import { type Plan, readPlan } from './plan.js';

export interface Batch {
  fingerprint: string;
  jobs: number[];
  milliseconds: number;
}

let current: { fingerprint: string; plan: Plan } | undefined;

/** The sweep may be large, so it comes only after the thread has answered with nothing, to say that it lacks it. */
export default function run({
  fingerprint,
  jobs,
  milliseconds,
  text,
}: Batch & { text?: string }): Outcome[] | undefined {
  if (current?.fingerprint !== fingerprint) {
    if (text === undefined) return undefined;
    current = { fingerprint, plan: readPlan(unpack(text)) };
  }
  return runBatch(current.plan, jobs, milliseconds);
}
