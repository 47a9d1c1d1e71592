// Installs and builds whatever is missing or stale, so that each npm script works alone on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** @type {(path: string) => number} */
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** @type {(folder: string) => number[]} */
const modifiedBelow = (folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => modified(join(folder, file)));

/** @param {string} command */
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  run('npm ci --include=dev --ignore-scripts');
}
const newestSource = Math.max(...['assembly', 'bindings', 'scripts'].flatMap(modifiedBelow), modified('asconfig.json'));
if (!existsSync('dist') || modified('build/stamp') < newestSource) run('npm run --silent build');
