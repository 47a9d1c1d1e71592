// Seeded numbers, and schemes that are stable by construction.
import { Complex } from 'complex.js';

export function generator(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b9);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const integer = (from, to) => from + Math.floor(next() * (to - from + 1));
  const signed = () => 2 * next() - 1;
  return {
    next,
    integer,
    signed,
    pick: (items) => items[integer(0, items.length - 1)],
    array: (length) => Float64Array.from({ length }, signed),
  };
}

/** Terms [level, offset, coefficient] that sum to zero. Level 0 is the oldest. */
export function formulaOf(terms) {
  const signed = (value) => (value < 0 ? `${value}` : `+${value}`);
  return `${terms.map(([level, offset, { re, im }]) => `(${re}${im ? `${signed(im)}*i` : ''})*u[n+${level},j${signed(offset)}]`).join(' + ')} = 0`;
}

function row(random, complex, total) {
  const [below, above] = [random.integer(0, 3), random.integer(0, 3)];
  const entries = [];
  for (let offset = -below; offset <= above; offset++) {
    const inner = offset > -below && offset < above;
    if (!inner || random.next() < 0.7)
      entries.push([offset, new Complex(random.signed(), complex ? random.signed() : 0)]);
  }
  const size = entries.reduce((sum, [, value]) => sum + value.abs(), 0);
  return entries.map(([offset, value]) => [offset, value.mul(total / size)]);
}

const at = (level, entries) => entries.map(([offset, value]) => [level, offset, value]);

/** The unknown outweighs all the other terms together, so no root leaves the disc. */
function dominant(random, complex) {
  const levels = random.integer(2, 4);
  const implicit = random.next() < 0.5 ? 0.4 : 0;
  const centre = implicit ? random.integer(-1, 1) : 0;
  const newest = implicit ? row(random, complex, implicit).filter(([offset]) => offset !== centre) : [];
  const older = Array.from({ length: levels - 1 }, (_, level) =>
    at(level, row(random, complex, (0.9999 - implicit) / (levels - 1))),
  );
  return [...older.flat(), ...at(levels - 1, [[centre, Complex.ONE], ...newest])];
}

/** A = B − B*, so that Crank–Nicolson, and leapfrog for a small B, conserve a norm. */
function skew(random, complex, size) {
  const half = [...row(random, complex, size / 2), [random.integer(1, 2), new Complex(size / 2, 0)]];
  return [...half, ...half.map(([offset, value]) => [-offset, value.conjugate().neg()])];
}

function crankNicolson(random, complex) {
  const operator = skew(random, complex, 10 ** (random.signed() - 0.3));
  return [...at(0, [[0, Complex.ONE.neg()], ...operator]), ...at(1, [[0, Complex.ONE], ...operator])];
}

const leapfrog = (random, complex) => [
  [0, 0, Complex.ONE.neg()],
  ...at(1, skew(random, complex, 0.9)),
  [2, 0, Complex.ONE],
];

/** Positive weights that sum to one: nothing decays, and the stencil may lie wholly to one side. */
function averaging(random) {
  const shift = random.integer(-2, 2);
  return [
    ...row(random, false, 1).map(([offset, value]) => [0, offset + shift, new Complex(-value.abs(), 0)]),
    [1, 0, Complex.ONE],
  ];
}

export function randomScheme(random) {
  const complex = random.next() < 0.5;
  const terms = random.pick([dominant, crankNicolson, leapfrog, averaging])(random, complex);
  return { terms, formula: formulaOf(terms), levels: 1 + Math.max(...terms.map(([level]) => level)), complex };
}
