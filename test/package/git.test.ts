import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { expectSameField } from './expected.js';
import { createApp, root, run, scratchFolder } from './install.js';

const [repository, app] = [scratchFolder(), scratchFolder()];
const folders = ['assembly', 'bindings', 'scripts'];
const files = [
  '.gitignore',
  'asconfig.json',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'tsconfig.build.json',
];

test('the package builds itself when it is installed from a git URL', { timeout: 400_000 }, async () => {
  for (const name of [...folders, ...files]) cpSync(join(root, name), join(repository, name), { recursive: true });
  const settings = ['user.name=test', 'user.email=test@localhost', 'commit.gpgsign=false'].flatMap((s) => ['-c', s]);
  for (const command of ['init', 'add .', 'commit --no-verify -m sources']) {
    await run(repository, 'git', ...settings, ...command.split(' '));
  }
  await createApp(app, `git+${pathToFileURL(repository)}`);
  const fields = JSON.parse(await run(app, process.execPath, 'import.js'));
  expect(fields).toHaveLength(2);
  fields.forEach(expectSameField);
  expect(await run(app, join(app, 'node_modules/.bin/clearbound'), 'schemes')).toContain('lax-wendroff');
});
