// Strong stability, measured. Lax-Wendroff and leapfrog are both stable on the whole line, and both get an exact
// transparent end. Only leapfrog has glancing waves, and only its constant grows as the time span 1/γ does.
//
//     node examples/strong-stability.mjs
import { analyze, boundaryProjectors, stabilityEstimates } from 'clearbound';

// With dx = 1, dt is the Courant number.
const dt = 0.8;
const window = (points) => ({ x: { from: 0, to: points - 1, points } });
const centred = '(u[n,j+1] - u[n,j-1])';
const schemes = {
  'Lax-Wendroff': `u[n+1,j] = u[n,j] - dt/2*${centred} + dt^2/2*(u[n,j+1] - 2*u[n,j] + u[n,j-1])`,
  leapfrog: `u[n+1,j] = u[n-1,j] - dt*${centred}`,
};

// Each source fills the cells that its wave crosses in the time 1/γ: a long wave travels, and a glancing one only spreads.
const sources = [
  { wave: '1', cells: (gammaDt) => 1 / gammaDt },
  { wave: 'exp(i*(pi/2*x - asin(dt)*t/dt))', cells: (gammaDt) => 1 / Math.sqrt(gammaDt) },
];

/** The least constant with which the strong-stability estimate holds for both sources. */
function constant(scheme, gammaDt) {
  const constants = sources.map(({ wave, cells }) => {
    const grid = window(Math.round(cells(gammaDt)));
    const problem = { scheme: `${scheme} + dt*${wave}`, grid, dt, steps: Math.ceil(4 / gammaDt) };
    return stabilityEstimates(problem, { gamma: gammaDt / dt })[0].strong.constant;
  });
  return Math.max(...constants);
}

/** The largest entry of the projectors from n to n + 9, which bridges their oscillation. */
function projectorSize(scheme, n) {
  const { matrices } = boundaryProjectors({ scheme, grid: window(2), dt }, { side: 'lower', terms: n + 10 });
  return Math.max(...matrices.slice(n).flatMap(({ re }) => Array.from(re, Math.abs)));
}

function printTable(title, heading, rows, cell) {
  const print = (cells) => console.log(cells.map((text) => String(text).padStart(14)).join(''));
  console.log(`\n${title}`);
  print([heading, ...Object.keys(schemes)]);
  for (const row of rows) print([row, ...Object.values(schemes).map((scheme) => cell(scheme, row))]);
}

for (const [name, scheme] of Object.entries(schemes)) {
  console.log(`${name}: ${analyze({ scheme, grid: window(2), dt }).verdict}`);
}
printTable('The constant of the strong-stability estimate', 'γ dt', [0.064, 0.016, 0.004, 0.001], (scheme, gammaDt) =>
  constant(scheme, gammaDt).toFixed(2),
);
printTable('The size of the projectors Πₙ', 'n', [10, 20, 40, 80, 160], (scheme, n) =>
  projectorSize(scheme, n).toExponential(1),
);
