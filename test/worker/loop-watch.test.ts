import { expect, test } from "vitest";
import { endlessLoopCheck, operandsFrom } from "../../src/worker/loop-watch.ts";
import { loopStride } from "../../src/worker/probe-target.ts";

/** Reports as a guard does, and gives the iteration at which the loop is called endless. */
function endedAt(operandsAt, baseline = {}, isEndless = endlessLoopCheck(baseline)) {
  for (let count = loopStride; count <= 2 ** 23; count += loopStride) {
    if (isEndless(0, count, count < operandsFrom ? [] : operandsAt(count))) return count;
  }
  return undefined;
}

test.each([
  ["stands still", () => [0, 5], 131_072],
  ["moves away", (count) => [-count, 5], 131_072],
  ["has gone past its bound", (count) => [count, 5], 131_072],
  ["compares bigints", () => [0n, 5n], 131_072],
  ["has one numeric comparison among others", () => ["a", "b", 0, 5], 131_072],
  ["has sides that only close in across two comparisons", (count) => [1e9, 1e9, count, 0], 131_072],
  ["compares nothing", () => [], 2_097_152],
  ["compares texts", () => ["1", "5"], 2_097_152],
  ["compares a number with a text", () => [1, "5"], 2_097_152],
  ["closes in from below", (count) => [count, 1e9], undefined],
  ["closes in from above", (count) => [1e9 - count, 0], undefined],
  ["closes in on a bigint", (count) => [BigInt(count), 1e9], undefined],
  ["closes in on its second comparison", (count) => [0, 5, count, 1e9], undefined],
  ["closes in, and then stops", (count) => [Math.min(count, 2 ** 18), 1e9], 2 ** 19],
])("a loop that %s", (_, operandsAt, expected) => {
  expect(endedAt(operandsAt)).toBe(expected);
});

test("a loop may run 100 times as long as it did at the baseline", () => {
  expect(endedAt(() => [0, 5], { 0: 2621 })).toBe(2 ** 18);
  expect(endedAt(() => [0, 5], { 0: 2622 })).toBe(2 ** 19);
  expect(endedAt(() => [0, 5], { 1: 2622 })).toBe(2 ** 17);
});

test("a loop is compared with its own last sample, from the first count that has operands", () => {
  const isEndless = endlessLoopCheck({});
  expect(operandsFrom).toBe(32_768);
  isEndless(0, operandsFrom, [0, 9]);
  isEndless(1, operandsFrom, [0, 1]);
  isEndless(0, operandsFrom / 2, []);
  expect(isEndless(0, 2 ** 17, [0, 5])).toBe(false);
  expect(isEndless(1, 2 ** 17, [0, 5])).toBe(true);
});

test("once one loop is ended, so is every other", () => {
  const isEndless = endlessLoopCheck({});
  endedAt(() => [], {}, isEndless);
  expect(isEndless(1, loopStride, [])).toBe(true);
});
