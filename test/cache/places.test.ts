import fc from "fast-check";
import { expect, test } from "vitest";
import { fromRuns, toRuns } from "../../src/cache/places.ts";

test("places in a row are stored as their first and last", () => {
  expect(toRuns([0, 1, 2, 5, 7, 8])).toEqual([0, 2, 5, 5, 7, 8]);
});

test("runs give back the items at their places, in the same order", () => {
  const items = [..."abcdefgh"];
  fc.assert(
    fc.property(fc.array(fc.nat(items.length - 1)), (places) => {
      expect(fromRuns(toRuns(places), items)).toEqual(places.map((place) => items[place]));
    }),
    { seed: 1 },
  );
});
