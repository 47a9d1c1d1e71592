import { parse } from 'npyjs';
import { expect, it } from 'vitest';
import { decodeNpy, encodeNpy } from '../../bindings/formats/npy.js';
import { fixture, joined, samples } from './helpers.js';

// NumPy wrote the fixtures, from a = arange(24).reshape(2, 3, 4).
const a = [...Array(24).keys()];
const box = { x: { from: 0, to: 1, points: 2 }, y: { from: 0, to: 1, points: 3 }, z: { from: 0, to: 1, points: 4 } };
const signed = ['f8', 'f8-big-fortran', 'f4', 'f2-big', 'i8', 'i4-big', 'i2', 'i1', 'version-2', 'version-3'];

it.each([
  ...signed.map((name) => [name, { re: a.map((k) => k - 7) }]),
  ...['u1', 'u2', 'u4', 'u8'].map((name) => [name, { re: a }]),
  ...['c16', 'c8-big-fortran'].map((name) => [name, { re: a.map((k) => k - 7), im: a.map((k) => k / 2) }]),
  ['bool', { re: a.map((k) => k % 2) }],
])("reads NumPy's %s.npy", (name, values) => {
  expect(samples(fixture(`${name}.npy`), box)).toEqual(values);
});

it.each(['f8.npy', 'c16.npy'])('writes the very bytes that NumPy wrote for %s', (name) => {
  const field = decodeNpy(fixture(name), name);
  expect(joined(encodeNpy(field.shape, [field]))).toEqual(fixture(name));
});

it('writes long arrays in parts that npyjs reads as one', () => {
  const parts = [0, 1].map((n) => ({ re: new Float64Array(70_000).map((_, k) => Math.sin(k + n)) }));
  const { shape, data } = parse(new Uint8Array(joined(encodeNpy([2, 70_000], parts))).buffer);
  expect(shape).toEqual([2, 70_000]);
  expect(data.every((value, k) => value === Math.sin((k % 70_000) + Math.floor(k / 70_000)))).toBe(true);
});

it('refuses records, pickles, another shape, NaN and every truncation', () => {
  expect(() => samples(fixture('records.npy'))).toThrow(/"records".*astype/);
  expect(() => samples(fixture('objects.npy'))).toThrow(/"\|O".*astype/);
  expect(() => samples(fixture('f8.npy'), { ...box, x: box.z, z: box.x })).toThrow(/transpose/);
  expect(() => samples(joined(encodeNpy([2], [{ re: Float64Array.of(1, NaN) }])))).toThrow(/element 1 .* not finite/);
  const whole = fixture('f4.npy');
  for (let length = 6; length < whole.length; length++) {
    expect(() => decodeNpy(whole.subarray(0, length), 'u.npy')).toThrow(/cut short|bytes of data/);
  }
});

it('refuses a huge shape before it takes memory', () => {
  expect(() => decodeNpy(joined(encodeNpy([1e6, 1e6], [])), 'u.npy')).toThrow(/exceed the limit/);
});
