// Compiles assembly/ into bindings/wasm/binary.ts. The code goes in as base64, the one form that every loader and bundler
// takes unconfigured. Beside it go the layouts of the structs and the integer constants, so that only assembly/ states them.
import asc from 'assemblyscript/asc';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

/**
 * The offset of each field of an unmanaged class. Every field is an f64 or one 32-bit word.
 * @param {string} body
 */
function layoutOf(body) {
  /** @type {{ bytes: number, words: Record<string, number>, doubles: Record<string, number> }} */
  const layout = { bytes: 0, words: {}, doubles: {} };
  for (const [, field, type] of body.matchAll(/^ {2}(\w+): (\w+);/gm)) {
    const size = type === 'f64' ? 8 : 4;
    const index = Math.ceil(layout.bytes / size);
    layout[size === 8 ? 'doubles' : 'words'][field] = index;
    layout.bytes = (index + 1) * size;
  }
  return layout;
}

/**
 * Kernels are specialised by inlining one function with different constant arguments. The optimiser would merge those
 * copies again, as equal code, before it noticed the constants; so they are folded in first.
 */
const foldConstants = /** @type {import('assemblyscript/asc').Transform} */ ({
  afterCompile: (module) => module.runPasses(['precompute-propagate', 'dce', 'vacuum']),
});

const { error } = await asc.main(['--config', 'asconfig.json', ...process.argv.slice(2)], {
  stderr: process.stderr,
  transforms: [foldConstants],
});
if (error) throw error;

const source = readdirSync('assembly', { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => readFileSync(`assembly/${file}`, 'utf8'))
  .join('\n');
const structs = [...source.matchAll(/@unmanaged\s+export class (\w+) \{([^]*?)^\}/gm)];
const layouts = Object.fromEntries(structs.map(([, name, body]) => [name, layoutOf(body)]));
const constants = [...source.matchAll(/^export const (\w+): (?:i32|usize) = (\d+);/gm)];
writeFileSync(
  'bindings/wasm/binary.ts',
  [
    '// Generated from assembly/.',
    ...constants.map(([, name, value]) => `export const ${name}: number = ${value};`),
    `export const layouts = ${JSON.stringify(layouts)};`,
    `export const binary: string = '${readFileSync('build/kernels.wasm').toString('base64')}';\n`,
  ].join('\n'),
);
