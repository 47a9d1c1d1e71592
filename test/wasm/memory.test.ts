import { expect, test } from 'vitest';
import { Arena, memoryUsage, view } from '../../bindings/wasm/memory.js';
import { generator } from '../support/random.js';

test('blocks come zeroed, never overlap, and merge again when they are freed', () => {
  const random = generator(3);
  const first = Arena.scoped((arena) => arena.allocate(1e7));
  Arena.scoped((arena) => {
    const live = [];
    for (let mark = 1; mark <= 3000; mark++) {
      if (live.length > 0 && random.next() < 0.45) {
        const [block] = live.splice(random.integer(0, live.length - 1), 1);
        expect(view(block.pointer, block.length).every((value) => value === block.mark)).toBe(true);
        arena.free(block.pointer);
      } else {
        const length = random.integer(1, 10 ** random.integer(1, 3));
        const pointer = arena.allocate(8 * length);
        expect(view(pointer, length).some((value) => value !== 0)).toBe(false);
        view(pointer, length).fill(mark);
        live.push({ pointer, length, mark });
      }
    }
  });
  expect(memoryUsage().used).toBe(0);
  expect(Arena.scoped((arena) => arena.allocate(1e7))).toBe(first);
});
