import fc from "fast-check";
import { expect, test } from "vitest";
import { planDigest, shardOf } from "../../src/mutants/targets/shard.ts";

const mutant = fc.record({
  file: fc.constantFrom("a.ts", "B.ts", "é.ts"),
  start: fc.nat(5),
  checksum: fc.uuid(),
});

test("shards hold each mutant once, differ in size by one at most, and ignore the order given", () => {
  fc.assert(
    fc.property(
      fc.uniqueArray(mutant, { selector: (each) => each.checksum, maxLength: 40 }),
      fc.integer({ min: 1, max: 7 }),
      (mutants, total) => {
        const split = (list) =>
          Array.from({ length: total }, (_, at) => shardOf(list, { index: at + 1, total }));
        const shards = split(mutants);
        const sizes = shards.map(({ length }) => length);
        expect(shards.flat()).toHaveLength(mutants.length);
        expect(new Set(shards.flat())).toEqual(new Set(mutants));
        expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
        expect(split(mutants.toReversed()).map((shard) => shard.toReversed())).toEqual(shards);
      },
    ),
    { seed: 1 },
  );
});

test("neighbours by file and offset go to different shards", () => {
  const mutants = [
    { file: "a.ts", start: 1, checksum: "1" },
    { file: "a.ts", start: 2, checksum: "4" },
    { file: "a.ts", start: 3, checksum: "2" },
    { file: "b.ts", start: 0, checksum: "3" },
  ];
  expect(shardOf(mutants, { index: 1, total: 2 })).toEqual([mutants[0], mutants[2]]);
});

test("the digest follows the sources and the mutants, not their order", () => {
  const [a, b] = [
    { file: "a.ts", text: "1" },
    { file: "b.ts", text: "2" },
  ];
  const digest = planDigest([a, b], ["x", "y"], []);
  expect(digest).toMatch(/^[\da-f]{32}$/);
  expect(planDigest([a, b], ["x", "y"], ["z"])).not.toBe(digest);
  expect(planDigest([b, a], ["y", "x"], [])).toBe(digest);
  expect(planDigest([a, { ...b, text: "3" }], ["x", "y"], [])).not.toBe(digest);
  expect(planDigest([a, b], ["x"], ["y"])).not.toBe(digest);
});
