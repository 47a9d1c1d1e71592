// Habits of saving come in combinations, and a reader that guesses can be wrong in only some of them.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { encodings, resultOrRefusal, samples } from './helpers.js';

const spellings = {
  shortest: String,
  fixed: (value) => value.toFixed(3),
  numpy: (value) => value.toExponential(18).replace(/e(.)(\d)$/, 'e$10$2'),
  fortran: (value) => value.toExponential(8).replace(/e(.)(\d)$/, 'D$10$2'),
};
const headers = {
  value: [['value'], ['u0'], ['Amplitude'], ['psi (a.u.)']],
  'x value': [
    ['x', 'value'],
    ['x [m]', 'V [eV]'],
    ['Ort', 'Wert'],
    ['X', 'Y'],
  ],
  'x re im': [
    ['x', 're', 'im'],
    ['x', 'Re(psi)', 'Im(psi)'],
    ['position', 'real', 'imag'],
    ['x', 'u_re', 'u_im'],
  ],
  'x complex': [
    ['x', 'u'],
    ['x', 'psi'],
  ],
};

const habits = fc.record({
  layout: fc.constantFrom(...Object.keys(headers)),
  dialect: fc.constantFrom(',.', ', .', ';.', ';,', '; ,', '\t.', '\t,', ' .', ' ,', '   .'),
  spelling: fc.constantFrom(...Object.keys(spellings)),
  header: fc.option(fc.nat(3), { freq: 3 }),
  commented: fc.boolean(),
  title: fc.constantFrom('', '', 'Initial data', 'Run 12, 3 May 2024', '# dx = 0.25', '% MATLAB', 'Packet; k = 4'),
  quoted: fc.constantFrom(false, false, true),
  ending: fc.constantFrom('\n', '\n', '\n\n', 'separator'),
  encoding: fc.constantFrom(...Object.keys(encodings)),
  interpolate: fc.constantFrom(undefined, 'linear'),
  eighths: fc.array(fc.integer({ min: -40, max: 40 }), { minLength: 12, maxLength: 12 }),
});

function write({ layout, dialect, spelling, header, commented, title, quoted, ending, encoding }, re, im) {
  const [separator, mark] = [dialect.slice(0, -1), dialect.at(-1)];
  const spell = (value) => spellings[spelling](value).replace('.', mark);
  const row = (cells) =>
    cells.map((cell) => (quoted ? `"${cell}"` : cell)).join(separator) +
    (ending === 'separator' ? `${separator}\n` : ending);
  const rows = re.map((value, k) => {
    const complex = `${spell(value)}${im[k] < 0 ? '' : '+'}${spell(im[k])}i`;
    const cells = { x: spell(k / 4 - 0.5), value: spell(value), re: spell(value), im: spell(im[k]), complex };
    return row(layout.split(' ').map((name) => cells[name]));
  });
  const names = header === null ? '' : (commented ? '# ' : '') + row(headers[layout][header % headers[layout].length]);
  return encodings[encoding](`${title}\n${names}${rows.join('')}`);
}

it('reads every mixture of habits exactly, but for a stated ambiguity', () => {
  const grid = { x: { from: -0.5, to: 0.75, points: 6 } };
  const property = fc.property(habits, (habit) => {
    const [re, im] = [0, 6].map((first) => habit.eighths.slice(first, first + 6).map((n) => n / 8));
    const read = () => samples(write(habit, re, im), grid, { interpolate: habit.interpolate });
    const result = resultOrRefusal(read);
    if (!result) return void expect(read).toThrow(/line \d+: .* may (be|have) /);
    const complex = /im|complex/.test(habit.layout);
    expect([result.re, result.im ?? re.map(() => 0)]).toEqual([re, complex ? im : re.map(() => 0)]);
  });
  fc.assert(property, { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 500) });
});
