import { expect } from 'vitest';
import { solve } from '../../bindings/index.js';
import { largestGap } from '../../bindings/samples.js';
import { problem } from './app/problem.js';

/** Checks a field, as lists, against that of the sources under Node. */
export function expectSameField(field) {
  const expected = solve(problem).field;
  expect([field.re.length, field.im.length]).toEqual([201, 201]);
  expect(largestGap(expected)).toBeGreaterThan(0.1);
  expect(largestGap(expected, field)).toBeLessThan(1e-13);
}
