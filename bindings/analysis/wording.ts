// Numbers as they appear in sentences.
import type { ComplexNumber } from '../problem/types.js';

export function short(value: number): string {
  return String(+value.toPrecision(4));
}

/** A modulus near 1 keeps its distance from 1. */
export function showGrowth(growth: number): string {
  return growth > 1 && growth < 1.001 ? `1 + ${(growth - 1).toExponential(1)}` : short(growth);
}

export function showComplex({ re, im = 0 }: ComplexNumber): string {
  const tiny = 1e-5 * Math.hypot(re, im);
  if (Math.abs(im) <= tiny) return short(re);
  return Math.abs(re) <= tiny ? `${short(im)}i` : `${short(re)} ${im < 0 ? '-' : '+'} ${short(Math.abs(im))}i`;
}

export function showWavenumber(wavenumber: readonly number[]): string {
  return wavenumber.length === 1 ? short(wavenumber[0]) : `(${wavenumber.map(short).join(', ')})`;
}
