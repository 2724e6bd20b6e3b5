import { expect, test } from "vitest";
import { endlessLoopCheck, operandsFrom } from "../../src/runtime/probes/loop-watch.ts";
import { loopStride } from "../../src/runtime/probes/names.ts";

const nothing = { operands: [], variables: [] };

/** Reports as a guard does, at `strideMs` for each report. Gives the iteration at which the loop is called endless. */
function endedAt(operandsAt, { baseline = {}, strideMs = 1, strideMb = 0, variablesAt = () => [] } = {}) {
  let count = 0;
  const isEndless = endlessLoopCheck(
    baseline,
    () => 7000 + (count / loopStride) * strideMs,
    () => 500 + (count / loopStride) * strideMb,
  );
  for (count = loopStride; count <= 2 ** 23; count += loopStride) {
    const sample =
      count < operandsFrom ? nothing : { operands: operandsAt(count), variables: variablesAt(count) };
    if (isEndless(0, count, sample)) return count;
  }
  return undefined;
}

const soon = 131_072;
const late = operandsFrom + 1500 * loopStride;

test.each([
  ["stands still", () => [0, 5], soon],
  ["moves away", (count) => [-count, 5], soon],
  ["has a bound that moves away", (count) => [0, count], soon],
  ["has gone past its bound", (count) => [count, 5], soon],
  ["goes round in a circle", (count) => [(count / loopStride) % 4, 9], soon],
  ["compares bigints", () => [0n, 5n], soon],
  ["has one numeric comparison among others", () => ["a", "b", 0, 5], soon],
  ["stands still in one comparison, and moves away in another", (count) => [1e9, 1e9, count, 0], soon],
  ["has moved away only lately", (count) => [count < 100_000 ? `${count}` : count, 5], 196 * loopStride],
  ["chases a bound that runs ahead", (count) => [count, 2 * count], late],
  [
    "moves away in one comparison, and changes a text in another",
    (count) => [count, 0, `${count}`, ""],
    late,
  ],
  ["compares nothing", () => [], late],
  ["compares texts", () => ["1", "5"], late],
  ["compares a number with a text", () => [1, "5"], late],
  ["closes in from below", (count) => [count, 1e9], undefined],
  ["closes in from above", (count) => [1e9 - count, 0], undefined],
  ["closes in on a bigint", (count) => [BigInt(count), 1e9], undefined],
  ["closes in on its second comparison", (count) => [0, 5, count, 1e9], undefined],
  ["closes in, and then stops", (count) => [Math.min(count, 2 ** 18), 1e9], 2 ** 19 + loopStride],
])("a loop that %s", (_, operandsAt, expected) => {
  expect(endedAt(operandsAt)).toBe(expected);
});

test.each([() => [0, 5], (count) => [-count, 5]])(
  "a loop that changes something else gets more time: %#",
  (at) => {
    expect(endedAt(at, { variablesAt: (count) => [1, count] })).toBe(late);
    expect(endedAt(at, { variablesAt: () => [1, Number.NaN] })).toBe(soon);
  },
);

test.each([
  ["stand still", () => [0, 5], operandsFrom + 384 * loopStride],
  ["move", (count) => [count, 2 * count], late],
  ["are no numbers", () => ["a", "b"], late],
  ["close in", (count) => [count, 1e9], undefined],
])("a loop that fills the memory while the values that it compares %s", (_, at, expected) => {
  expect(endedAt(at, { strideMb: 1 / 4, variablesAt: (count) => [count] })).toBe(expected);
});

test("no count of iterations ends a loop before it has had its time", () => {
  expect(endedAt(() => [0, 5], { strideMs: 1 / 8 })).toBe(operandsFrom + 400 * loopStride);
  expect(endedAt(() => [], { strideMs: 1 / 8 })).toBeUndefined();
});

test("a loop may run 100 times as long as it did at the baseline", () => {
  expect(endedAt(() => [0, 5], { baseline: { 0: 2048 } })).toBe(204_800);
  expect(endedAt(() => [0, 5], { baseline: { 1: 2048 } })).toBe(soon);
});

test("the time is the processor's, and once one loop is ended, so is every other", () => {
  const isEndless = endlessLoopCheck({});
  const started = process.cpuUsage();
  let count = loopStride;
  while (!isEndless(0, count, { operands: [0, 5], variables: [] })) count += loopStride;
  const { user, system } = process.cpuUsage(started);
  expect(user + system).toBeGreaterThanOrEqual(50_000);
  expect(user + system).toBeLessThan(1_500_000);
  expect(isEndless(1, loopStride, nothing)).toBe(true);
});
