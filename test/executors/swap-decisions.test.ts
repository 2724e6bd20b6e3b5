import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { blamedIn, inGroups, testGroup } from "../../src/executors/swap/groups.ts";
import { likeliestFirst } from "../../src/executors/swap/likeliest.ts";

const edits = fc.array(
  fc
    .record({ file: fc.constantFrom("a", "b"), start: fc.nat(60), length: fc.nat(15), fails: fc.boolean() })
    .map((edit) => ({ ...edit, end: edit.start + edit.length })),
  { maxLength: 40 },
);

describe("mutants that no test reaches", () => {
  test("are each in one group, apart from all that they touch, and the groups are as few as can be", () => {
    fc.assert(
      fc.property(edits, (mutants) => {
        const groups = inGroups(mutants);
        expect(new Set(groups.flat())).toEqual(new Set(mutants));
        expect(groups.flat()).toHaveLength(mutants.length);
        const depth = (some) =>
          Math.max(
            0,
            ...some.map(
              ({ file, start }) =>
                some.filter((each) => each.file === file && each.start <= start && start <= each.end).length,
            ),
          );
        for (const group of groups) expect(depth(group)).toBe(1);
        expect(groups).toHaveLength(depth(mutants));
      }),
      { seed: 1 },
    );
  });

  async function statusesOf(group, passes) {
    const found = new Map();
    let runs = 0;
    const passesWith = async (some) => (runs++, passes(some));
    const testAlone = async (mutant) => ({ status: (await passesWith([mutant])) ? "survived" : "killed" });
    const suspectsAmong = async (some) => ((await passesWith(some)) ? undefined : []);
    await testGroup(group, { suspectsAmong, testAlone }, (mutant, { status }) => found.set(mutant, status));
    return { statuses: group.map((mutant) => found.get(mutant)), runs };
  }

  test("go first and alone when the compiler names what they have left unused", async () => {
    const text = "a(x); b(y); c(z); d(x); e(); f();";
    const group = [...text.matchAll(/\w\(\w?\);/g)].map(({ index: start, 0: { length } }) => ({
      start,
      end: start + length,
      replacement: "",
    }));
    const sizes = [];
    const fails = (some) => (sizes.push(some.length), some.includes(group[1]));
    const output = "a.ts(1,7): error TS6133: 'y' is declared but its value is never read.";
    const runs = {
      suspectsAmong: async (some) => (fails(some) ? blamedIn(output, some, () => text) : undefined),
      testAlone: async (mutant) => ({ status: fails([mutant]) ? "killed" : "survived" }),
    };
    await testGroup(group, runs, () => {});
    expect(sizes).toEqual([6, 1, 5]);
  });

  test("are killed exactly when they fail alone", async () => {
    await fc.assert(
      fc.asyncProperty(edits, async (group) => {
        const { statuses } = await statusesOf(group, (some) => !some.some(({ fails }) => fails));
        expect(statuses).toEqual(group.map(({ fails }) => (fails ? "killed" : "no-coverage")));
      }),
      { seed: 1 },
    );
  });

  test("are not killed by failing together, and need one run if they pass together", async () => {
    const statuses = ["no-coverage", "no-coverage", "no-coverage"];
    expect(await statusesOf([{}, {}, {}], (some) => some.length === 1)).toMatchObject({ statuses });
    expect(await statusesOf([{}, {}, {}], () => true)).toEqual({ statuses, runs: 1 });
  });
});

test("a test file comes first for its kills nearby, then for its name, then for what it reaches", () => {
  const kill = (testFile, start, file = "src/cart.ts") => ({ testFile, mutant: { file, start } });
  const kills = [
    kill("far.test.ts", 900),
    kill("near.test.ts", 110),
    kill("few.test.ts", 100, "src/other.ts"),
  ];
  const order = ["near.test.ts", "far.test.ts", "test/Cart.spec.ts", "many.test.ts", "few.test.ts"];
  const probesHit = (file) => (file === "many.test.ts" ? 9 : 1);
  expect(likeliestFirst({ file: "src/cart.ts", start: 100 }, order.toReversed(), kills, probesHit)).toEqual(
    order,
  );
});
