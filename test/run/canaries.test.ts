import fc from "fast-check";
import { expect, test } from "vitest";
import { withCanaries } from "../../src/run/canaries.ts";

const types = {
  inDeadCode: async ({ error }) => error,
  canaryFor: (mutant) => ({ ...mutant, isCanary: true }),
};

/** An engine that takes `batch` mutants before it answers, and answers the last one first. */
function engineFor(checkedFiles, batch, runs = []) {
  function statusOf({ file, error, isCanary, status }) {
    if (status === "no-coverage") return status;
    if (error && checkedFiles.includes(file)) return "killed";
    return isCanary ? "survived" : status;
  }
  return {
    async test(next, report) {
      const taken = [];
      for (let mutant = await next(); mutant || taken.length > 0; mutant = await next()) {
        if (mutant) runs.push(mutant);
        if (mutant && taken.push(mutant) < batch) continue;
        for (const each of taken.splice(0).reverse()) report(each, { status: statusOf(each) });
      }
    },
  };
}

async function verdictsOf(engine, mutants) {
  const [queue, reported] = [mutants.values(), []];
  await withCanaries(engine, types)(
    async () => queue.next().value,
    (mutant, { status }) => reported.push([mutants.indexOf(mutant), status]),
  );
  return reported.sort(([a], [b]) => a - b);
}

test("each mutant gets one verdict, and a type error never gives a kill, in any order of answers", () => {
  const mutant = fc.record({
    file: fc.constantFrom("checked.ts", "other.ts"),
    error: fc.constantFrom(undefined, "TS2339"),
    status: fc.constantFrom("killed", "timeout", "survived", "no-coverage"),
  });
  return fc.assert(
    fc.asyncProperty(fc.array(mutant), fc.integer({ min: 1, max: 5 }), async (mutants, batch) => {
      const doubtful = mutants.filter(({ file, error }) => error && file === "checked.ts");
      const isShown = doubtful.some(({ status }) => status !== "no-coverage");
      expect(await verdictsOf(engineFor(["checked.ts"], batch), mutants)).toEqual(
        mutants.map((each, index) => [index, isShown && doubtful.includes(each) ? "skipped" : each.status]),
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  [[], 6],
  [["a.ts"], 6],
])("one canary settles a file: with %j checked, five mutants take %i runs", async (checked, count) => {
  const runs = [];
  const mutants = Array.from({ length: 5 }, () => ({ file: "a.ts", error: "TS2339", status: "killed" }));
  await verdictsOf(engineFor(checked, 1, runs), mutants);
  expect(runs).toHaveLength(count);
});
