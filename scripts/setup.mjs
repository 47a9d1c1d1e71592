// Installs and builds whatever is missing or stale, so that each npm script works alone on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { isBuilt } from './stamp.mjs';

/** @param {string} path */
const readJson = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {});

function isInstalled() {
  const { packages } = readJson('package-lock.json');
  return Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies })
    .map((name) => `node_modules/${name}`)
    .every((folder) => readJson(`${folder}/package.json`).version === packages[folder].version);
}

// The last two flags undo what `npm pack --dry-run` and `npm install --global` pass down to their scripts.
const install = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund --no-dry-run --no-global';
if (!isInstalled()) execSync(install, { stdio: ['ignore', 2, 2] });
if (!isBuilt()) await import('./build.mjs');
