// The right-hand side of a line, for assembly/stencil.ts and assembly/three-point.ts.
import type { Complex } from 'complex.js';
import type { Arena, Pointer } from '../../wasm/memory.js';
import { allocateList, Struct } from '../../wasm/struct.js';
import { type Equations, isConstant } from './equations.js';
import { tabulate } from './factors.js';
import type { Layout } from './layout.js';

type Terms = Equations['terms'];

/** 0 unless the terms are real constants on three cells of the level before and the centre of the one before that. */
function threePoint(arena: Arena, layout: Layout, terms: Terms): Pointer {
  const fits = ({ age, shift, coefficient }: Terms[number]): boolean =>
    isConstant(coefficient) && age + Math.abs(shift) <= 2;
  const weight = (age: number, shift: number): number =>
    (terms.find((term) => term.age === age && term.shift === shift)?.coefficient as Complex | undefined)?.re ?? 0;
  const [left, centre, right] = [-1, 0, 1].map((shift) => weight(1, shift));
  if (layout.complex || !terms.every(fits) || left === 0 || right === 0) return 0;
  return new Struct(arena, 'ThreePoint', { left, centre, right, weight: weight(2, 0) }).pointer;
}

/** The fields of the struct Line that describe the stencil. `inPlace`: the level before is the first in the list. */
export function allocateStencil(
  arena: Arena,
  layout: Layout,
  terms: Terms,
  inPlace: boolean,
): { terms: Pointer; termCount: number; threePoint: Pointer } {
  const structs = terms.map(
    ({ age, shift, coefficient }) =>
      new Struct(arena, 'StencilTerm', {
        age: inPlace ? 0 : age,
        shift: shift * layout.rowBytes,
        coefficient: isConstant(coefficient)
          ? layout.uniformRows(arena, [coefficient])
          : tabulate(arena, layout, coefficient),
        mask: isConstant(coefficient) ? 0 : -1,
      }),
  );
  return { terms: allocateList(arena, structs), termCount: terms.length, threePoint: threePoint(arena, layout, terms) };
}
