import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, createServer } from 'vite';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { solve } from '../../bindings/index.js';
import { largestGap } from '../../bindings/samples.js';
import { toProblem } from '../../playground/draft.js';
import { toFragment } from '../../playground/link.js';
import { presets } from '../../playground/presets.js';
import { root, scratchFolder } from '../package/install.js';
import { describeInBrowser, serve, strictPolicy } from './chromium.js';

const folder = scratchFolder();
const source = { root: join(root, 'playground'), cacheDir: join(folder, 'cache'), logLevel: 'error' };
const policy = `${strictPolicy}; style-src 'self'; img-src 'self' data:`;
const small = { ...presets[0].draft, points: '101', dt: '0.02' };

const settled = (page, state = 'ready') => page.locator(`#run[data-state=${state}]`).waitFor();
const button = (page, name) => page.getByRole('button', { name, exact: true });
const figure = async (page, name) => parseFloat(await page.textContent(`#${name}-measure`));

async function playToEnd(page) {
  await settled(page);
  await page.getByLabel('Speed', { exact: true }).selectOption('4');
  await button(page, 'Play').click();
  await button(page, 'Replay').waitFor();
}

async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFileSync(await download.path(), 'utf8');
}

describeInBrowser('the playground', (open) => {
  beforeAll(() => build({ ...source, build: { outDir: join(folder, 'site') } }));

  /** The built files, from a subfolder. With reduced motion, a run waits to be played. */
  async function visit(fragment = '', options = {}) {
    const page = await open(`${await serve(folder, policy)}site/${fragment}`, { reducedMotion: 'reduce', ...options });
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    onTestFinished(() => expect(errors).toEqual([]));
    return page;
  }

  test('runs a preset, exactly, beside walls and a layer', async () => {
    const page = await visit();
    await button(page, 'Wave and slab').click();
    await playToEnd(page);
    expect(await page.textContent('#clock')).toBe('t = 16.00');
    expect(await figure(page, 'transparent')).toBeLessThan(1e-11);
    expect(await figure(page, 'layer')).toBeGreaterThan(1e-4);
    expect(await figure(page, 'walls')).toBeGreaterThan(0.1);
    expect(await page.textContent('#verdict')).toBe('Weakly stable');
    const lastRow = (canvas) =>
      new Set(canvas.getContext('2d').getImageData(0, canvas.height - 1, canvas.width, 1).data).size;
    const shades = (selector) => page.locator(selector).evaluate(lastRow);
    expect(await shades('.transparent .modulus')).toBeGreaterThan(20);
    await page.getByLabel('Picture the error').check();
    expect(await page.locator('.gap:visible').count()).toBe(3);
    expect(await shades('.walls .gap')).toBeGreaterThan(20);
    expect(await shades('.transparent .gap')).toBeLessThan(5);
  });

  test('lets a packet out of the open box, and keeps it in the closed one', async () => {
    const { draft } = presets.find(({ name }) => name === 'Open box');
    const page = await visit(toFragment({ ...draft, points: '80', dt: '0.01' }));
    await playToEnd(page);
    expect(await page.locator('canvas.plane').count()).toBe(2);
    expect(await figure(page, 'transparent')).toBeLessThan(30);
    expect(await figure(page, 'walls')).toBe(100);
  });

  test('starts by itself under the development server', async () => {
    const server = await createServer({ ...source, server: { host: '127.0.0.1', port: 0, watch: null } });
    onTestFinished(() => server.close());
    const page = await open((await server.listen()).resolvedUrls.local[0]);
    await page.locator('#progress:not([value="0"])').waitFor();
    expect(await figure(page, 'transparent')).toBeLessThan(1e-11);
  });

  test('shows the message for an unstable dt beside that field, until it is mended', async () => {
    const page = await visit(toFragment({ ...small, scheme: 'lax-wendroff', potential: '' }));
    await page.getByLabel('Time step dt').fill('0.2');
    await settled(page, 'refused');
    expect(await page.textContent('#dt-error')).toMatch(
      /unstable with dt = 0\.2.*largest stable dt is 0\.1.*Change dt\.$/,
    );
    expect(await page.getAttribute('#dt', 'aria-invalid')).toBe('true');
    expect(await page.textContent('#verdict')).toBe('Unstable');
    await page.getByLabel('Time step dt').fill('0.05');
    await settled(page);
    expect(await page.textContent('#dt-error')).toBe('');
  });

  test('restores a typed problem from its link, and downloads it with its results', async () => {
    const typed = {
      ...small,
      scheme: 'u[n+1,j] = u[n,j] - c*(u[n,j] - u[n,j-1]) - dt*V*u[n,j]',
      parameters: 'c = 0.5',
      potential: 'exp(-x^2)',
    };
    const first = await visit(toFragment(small), { permissions: ['clipboard-read', 'clipboard-write'] });
    for (const name of ['scheme', 'parameters', 'potential']) await first.fill(`#${name}`, typed[name]);
    await button(first, 'Copy link').click();
    await first.getByText('The link is on the clipboard.').waitFor();
    const page = await visit(new URL(await first.evaluate('navigator.clipboard.readText()')).hash);
    for (const [name, text] of Object.entries(typed)) expect(await page.inputValue(`#${name}`)).toBe(text);

    await playToEnd(page);
    const problem = JSON.parse(await saved(page, 'Problem file'));
    expect(problem).toEqual(toProblem(typed));
    const rows = (await saved(page, 'Field (CSV)')).trim().split('\n').slice(1);
    const [re, im] = [1, 2].map((k) => rows.map((row) => Number(row.split(',')[k])));
    expect(largestGap(solve(problem).field, { re, im })).toBeLessThan(1e-13);
    expect(await saved(page, 'Field (NumPy)')).toContain("'shape': (101,)");
    expect(await saved(page, 'Errors (CSV)')).toMatch(/^t,transparent,walls,layer\n0,0,0,0\n[^]*\n2\.4,/);
  });

  test('keeps markup as text, from a link and from a field', async () => {
    const markup = '<b id=planted>bold</b>';
    const page = await visit(toFragment({ ...small, scheme: '</textarea><hr>', dt: markup }));
    await settled(page, 'refused');
    expect(await page.inputValue('#scheme')).toBe('</textarea><hr>');
    expect(await page.textContent('#dt-error')).toContain(markup);
    expect(await page.locator('#planted, hr').count()).toBe(0);
    await page.fill('#dt', '0.02');
    await page.locator('#scheme-error', { hasText: '</textarea><hr>' }).waitFor();
    await page.fill('#parameters', '<hr>');
    await page.locator('#parameters-error', { hasText: '<hr>' }).waitFor();
    expect(await page.locator('#planted, hr').count()).toBe(0);
  });

  test('says so when a link is damaged', async () => {
    const page = await visit(toFragment(small).slice(0, 40));
    await settled(page);
    expect(await page.textContent('#notice')).toMatch(/^This link is incomplete/);
  });

  test('works by keyboard, at phone width and in the dark', async () => {
    const page = await visit(toFragment(small), { viewport: { width: 340, height: 700 }, colorScheme: 'dark' });
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press('Tab', 'Tab', 'Enter');
    expect(await page.textContent('#story')).toBe(presets[1].story);
    await settled(page);
    await press(...presets.slice(1).map(() => 'Tab'), 'Space');
    await button(page, 'Pause').waitFor();
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(340);
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0]');
    expect(Number(await background())).toBeLessThan(40);
    await page.emulateMedia({ colorScheme: 'light' });
    expect(Number(await background())).toBeGreaterThan(220);
  });

  test('benchmarks three jobs whose results agree', async () => {
    const page = await visit(toFragment(small));
    await button(page, 'Run the benchmark').click();
    await page.getByText('The best of three runs of each.').waitFor();
    const notes = await page.locator('#race-rows small').allTextContents();
    expect(notes.map((note) => Number(note.split(' ').at(-1)) < 1e-9)).toEqual([true, true, true]);
  });
});
