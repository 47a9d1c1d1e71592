// Compiles assembly/ and embeds the result as base64, the one form that every loader and bundler takes unconfigured.
import asc from 'assemblyscript/asc';
import { readFileSync, writeFileSync } from 'node:fs';

const { error } = await asc.main(['--config', 'asconfig.json', ...process.argv.slice(2)], { stderr: process.stderr });
if (error) throw error;
const base64 = readFileSync('build/kernels.wasm').toString('base64');
writeFileSync('bindings/wasm/binary.ts', `// Generated from assembly/.\nexport const binary: string = '${base64}';\n`);
