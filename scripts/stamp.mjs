// Tells whether dist/ was built from the sources as they now stand.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = 'build/stamp';

function fingerprint() {
  const sources = ['assembly', 'bindings', 'scripts'].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
  );
  const settings = ['asconfig.json', 'tsconfig.json', 'tsconfig.build.json', 'package-lock.json'];
  const hash = createHash('sha256');
  for (const file of [...sources.sort(), ...settings]) {
    if (statSync(file).isFile()) hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

export const markBuilt = () => writeFileSync(STAMP, fingerprint());

export const isBuilt = () => existsSync('dist') && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === fingerprint();
