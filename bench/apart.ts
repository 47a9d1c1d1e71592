// Times a baseline in a process of its own. Once a WebAssembly memory has grown, V8 checks every typed array of that
// thread for detachment, and plain loops take half as long again. A baseline must not pay for the engine's presence.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import { buildSync } from 'esbuild';
import type { Samples } from '../bindings/samples.js';
import { baselines } from './baselines/index.js';

type Baselines = typeof baselines;

export interface Plain {
  /** In this process, for its result. */
  run(): Samples;
  /** Seconds a run. */
  seconds(): number;
}

let script: string | undefined;

/** Compiled ahead, because a loader for TypeScript may grow a memory of its own. */
function compile(): string {
  const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
  const outfile = path('../build/baseline.mjs');
  buildSync({ entryPoints: [path('baselines/time.ts')], outfile, bundle: true, format: 'esm', packages: 'external' });
  return outfile;
}

function timeApart(name: string, args: unknown[]): number {
  const command = ['--trace-protector-invalidation', (script ??= compile()), name];
  const output = execFileSync(process.execPath, command, { input: serialize(args), encoding: 'utf8' });
  if (output.includes('ArrayBufferDetaching')) throw new Error(`${name}: a detached buffer slowed the baseline.`);
  return Number(output.match(/^seconds (.*)/m)?.[1]);
}

export function apart<Name extends keyof Baselines>(name: Name, ...args: Parameters<Baselines[Name]>): Plain {
  const prepare = baselines[name] as (...all: unknown[]) => () => Samples;
  return { run: () => prepare(...args)(), seconds: () => timeApart(name, args) };
}
