import { expect, test } from "vitest";
import { watchHeap } from "../../../../src/engines/warm/workers/heap.ts";

function grown() {
  const heap = watchHeap();
  heap.note(100);
  for (let run = 0; run < 39; run++) heap.note(400);
  expect(heap.seemsBloated()).toBe(false);
  heap.note(400);
  expect([heap.seemsBloated(), heap.isBloated()]).toEqual([true, false]);
  return heap;
}

test.each([
  [150, false],
  [390, true],
])("a heap that has stayed large and is %i MB once collected is bloated: %s", (mb, isBloated) => {
  const heap = grown();
  heap.note(mb);
  expect([heap.seemsBloated(), heap.isBloated()]).toEqual([isBloated, isBloated]);
});
