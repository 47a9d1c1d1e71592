// Builds and runs thomas.c.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Samples } from '../../bindings/samples.js';

export const compilerFlags = ['-O3', '-march=native', '-fcx-limited-range'];

type NativeThomas = (initial: Samples, steps: number, dt: number, dx: number) => { seconds: number; field: Samples };

/** Undefined where no C compiler takes the flags. */
export function compileThomas(): NativeThomas | undefined {
  const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
  const program = path('../../build/thomas');
  mkdirSync(path('../../build'), { recursive: true });
  if (spawnSync(process.env.CC ?? 'cc', [...compilerFlags, '-o', program, path('thomas.c')]).status !== 0)
    return undefined;
  return ({ re, im }, steps, dt, dx) => {
    const input = new Float64Array(2 * re.length).map((_, k) => (k % 2 ? (im?.[k >> 1] ?? 0) : re[k >> 1]));
    const bytes = execFileSync(program, [re.length, steps, dt, dx].map(String), { input });
    const output = new Float64Array(Uint8Array.from(bytes).buffer);
    return {
      seconds: output[0],
      field: { re: re.map((_, j) => output[1 + 2 * j]), im: re.map((_, j) => output[2 + 2 * j]) },
    };
  };
}
