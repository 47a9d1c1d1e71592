// The structs of assembly/, by the names of their fields.
import type { Complex } from 'complex.js';
import { layouts } from './binary.js';
import { type Arena, doubles, type Pointer, words } from './memory.js';

type Layouts = typeof layouts;
type FieldOf<Name extends keyof Layouts> = (keyof Layouts[Name]['words'] | keyof Layouts[Name]['doubles']) & string;
type Values<Name extends keyof Layouts> = Partial<Record<FieldOf<Name>, number | boolean>>;

interface Layout {
  bytes: number;
  words: Partial<Record<string, number>>;
  doubles: Partial<Record<string, number>>;
}

export class Struct<Name extends keyof Layouts> {
  readonly pointer: Pointer;
  private readonly fields: Layout;

  /** Fields that are not given are zero. */
  constructor(arena: Arena, name: Name, values: Values<Name> = {}) {
    this.fields = layouts[name];
    this.pointer = arena.allocate(this.fields.bytes);
    this.set(values);
  }

  set(values: Values<Name>): void {
    for (const field in values) {
      const value = +(values[field as FieldOf<Name>] ?? 0);
      const word = this.fields.words[field];
      if (word !== undefined) words()[this.pointer / 4 + word] = value;
      else doubles()[this.address(field as FieldOf<Name>) / 8] = value;
    }
  }

  /** A word is read as unsigned. */
  get(field: FieldOf<Name>): number {
    const word = this.fields.words[field];
    return word === undefined ? doubles()[this.address(field) / 8] : words()[this.pointer / 4 + word];
  }

  /** Of a field that is a double. */
  address(field: FieldOf<Name>): Pointer {
    return this.pointer + 8 * (this.fields.doubles[field] as number);
  }
}

/** A block of complex numbers, [re, im] each. */
export function allocatePairs(arena: Arena, values: readonly Complex[]): Pointer {
  return arena.doubles(values.flatMap(({ re, im }) => [re, im]));
}

/** A block of pointers to structs. */
export function allocateList(arena: Arena, items: readonly { pointer: Pointer }[]): Pointer {
  return arena.words(items.map((item) => item.pointer));
}
