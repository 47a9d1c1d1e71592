// The process behind ../apart.ts: takes a baseline's name, reads its arguments, and prints the seconds of a run.
import { readFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { timeOf } from '../harness.js';
import { baselines } from './index.js';

/** Milliseconds. */
const WARM_UP = 700;

const prepare = baselines[process.argv[2] as keyof typeof baselines] as (...args: unknown[]) => () => unknown;
// The clone gives each array a buffer of its own.
const args = structuredClone(deserialize(readFileSync(0)) as unknown[]);
const job = prepare(...args);
for (const start = performance.now(); performance.now() - start < WARM_UP;) job();
console.log(`seconds ${timeOf(job)}`);
