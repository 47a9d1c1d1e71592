// npm run bench -- [SUITE…] [--only TEXT] [--rounds N] [--check]
// Prints a Markdown table for each file of suites/. With --check, results are compared and nothing is timed.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { columns, measure, type Suite } from './harness.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    rounds: { type: 'string', default: '3' },
    check: { type: 'boolean' },
  },
});
const known = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace(/\.ts$/, ''));
const unknown = positionals.find((name) => !known.includes(name));
const rounds = Number(values.rounds);
if (unknown !== undefined || !(Number.isInteger(rounds) && rounds >= 1)) {
  console.error(`Give a whole number of --rounds, and suites from: ${known.join(', ')}.`);
  process.exit(2);
}

const print = (cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);
console.log(
  `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, Node ${process.version}, ${process.platform} ${process.arch}`,
);
for (const name of positionals.length > 0 ? positionals : known) {
  const { suite } = (await import(`./suites/${name}.js`)) as { suite: Suite };
  console.log(`\n### ${name}\n`);
  print(columns);
  print(columns.map(() => '---'));
  for (const row of suite()) {
    if (!row.job.includes(values.only)) continue;
    if (!values.check || 'value' in row) print(measure(row, rounds));
    else if ('check' in row) {
      row.check();
      print([row.job, row.against, '', '', 'agrees', '', '']);
    }
  }
}
