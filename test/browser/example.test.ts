import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Thomas } from '../../bench/baselines/thomas.js';
import { npmInstall, pack, root, run, scratchFolder } from '../package/install.js';
import { describeInBrowser, serve } from './chromium.js';

const folder = scratchFolder();

/** The example's run in plain TypeScript, between walls so distant that nothing comes back. */
function finalNorm() {
  const [points, padding, dx, dt] = [400, 3000, 20 / 399, 0.005];
  const window = Array.from({ length: points }, (_, j) => padding + j);
  const initial = new Float64Array(points + 2 * padding);
  for (const j of window) initial[j] = 2 * Math.exp(-((-10 + (j - padding) * dx) ** 2));
  const line = new Thomas({ re: initial }, dt, dx);
  const { re, im } = line;
  const halfStep = () => {
    for (const j of window) {
      const density = re[j] ** 2 + im[j] ** 2;
      const angle = 2 * Math.atan(((dt / 4) * density) / (1 + 0.2 * density));
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      [re[j], im[j]] = [re[j] * cos - im[j] * sin, re[j] * sin + im[j] * cos];
    }
  };
  for (let n = 0; n < 2000; n++) {
    halfStep();
    line.step();
    halfStep();
  }
  return Math.sqrt(dx * window.reduce((sum, j) => sum + re[j] ** 2 + im[j] ** 2, 0));
}

describeInBrowser('examples/webpack', (open) => {
  test('builds with as-loader, and its run equals one on a wide domain', { timeout: 300_000 }, async () => {
    const isSource = (path) => !/webpack.(node_modules|dist)$/.test(path);
    cpSync(join(root, 'examples/webpack'), folder, { recursive: true, filter: isSource });
    await pack(folder);
    await npmInstall(folder);
    await run(folder, 'npm', 'run', 'build');
    const page = await open(await serve(join(folder, 'dist')));
    const text = await page.locator('output', { hasText: 't = 10.00' }).textContent();
    expect(Number(text.split(' ').at(-1))).toBeCloseTo(finalNorm(), 10);
  });
});
