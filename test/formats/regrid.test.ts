import { expect, it } from 'vitest';
import { line, samples } from './helpers.js';

const table = (xs, f) => `x,u\n${xs.map((x) => `${x},${f(x)}`).join('\n')}`;
const near = (values) => values.map((value) => expect.closeTo(value, 12));
const points = [-1, -0.5, 0, 0.5, 1];

it('accepts positions that were rounded when they were printed', () => {
  const text = table([0, 0.3333, 0.6667, 1], (x) => 2 * x);
  expect(samples(text, { x: { from: 0, to: 1, points: 4 } }).re).toEqual([0, 0.6666, 1.3334, 2]);
});

it.each([
  ['linear', (x) => 2 - 3 * x],
  ['cubic', (x) => x ** 3 - x * x + 0.5],
])('interpolates a %s polynomial exactly from uneven positions, but only on request', (interpolate, f) => {
  const text = table([-1.2, -0.9, -0.3, 0.1, 0.2, 0.85, 1.5], f);
  expect(samples(text, line, { interpolate }).re).toEqual(near(points.map(f)));
  expect(() => samples(text)).toThrow(/"interpolate": true/);
});

it('spreads samples without positions over the window, along every axis', () => {
  expect(samples('0\n4\n2', line, { interpolate: 'linear' }).re).toEqual([0, 2, 4, 3, 2]);
  const plane = { x: { from: 0, to: 1, points: 3 }, y: { from: 0, to: 1, points: 3 } };
  expect(samples('0 2\n4 10', plane, { interpolate: 'linear' }).re).toEqual([0, 1, 2, 2, 4, 6, 4, 7, 10]);
});

it('continues across the seam of a periodic axis', () => {
  const ring = { x: { from: 0, to: 3, points: 6, boundary: 'periodic' } };
  expect(samples('2\n4\n8', ring, { interpolate: 'linear' }).re).toEqual([2, 3, 4, 6, 8, 5]);
});

it('goes beyond the samples only when told how', () => {
  const text = table([-0.6, 0.6], () => 3);
  expect(() => samples(text, line, { interpolate: 'linear' })).toThrow(/from -0.6 to 0.6.*"outside"/);
  expect(samples(text, line, { interpolate: 'linear', outside: 'zero' }).re).toEqual(near([0, 3, 3, 3, 0]));
  expect(samples(text, line, { interpolate: 'linear', outside: 'nearest' }).re).toEqual(near([3, 3, 3, 3, 3]));
});
