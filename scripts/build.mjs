// Builds dist/ from assembly/ and bindings/.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** @param {string[]} args */
const node = (...args) => execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] });

rmSync('dist', { recursive: true, force: true });
rmSync('build/stamp', { force: true });
node('scripts/build-wasm.mjs');
node(createRequire(import.meta.url).resolve('typescript/bin/tsc'), '-p', 'tsconfig.build.json');
if (existsSync('dist/node/bin.js')) chmodSync('dist/node/bin.js', 0o755);
writeFileSync('build/stamp', '');
