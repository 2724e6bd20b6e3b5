import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { swapOnlyProfile } from "../../../../src/engines/warm/baseline/profile.ts";
import { createCosts } from "../../../../src/engines/warm/schedule/costs.ts";
import { WorkerError } from "../../../../src/engines/warm/schedule/executor.ts";
import { createPlanner } from "../../../../src/engines/warm/schedule/planner.ts";
import { createSurvivors } from "../../../../src/engines/warm/schedule/survivors.ts";
import { workerLoop } from "../../../../src/engines/warm/schedule/worker-loop.ts";
import { fails, mutantOf, nameOf, profile, scriptedContext, testRecord, times } from "../scripted.ts";

const [a, b] = [profile("a", ["x"]), profile("b", ["y"])];
const reaching =
  (...units) =>
  () =>
    units.map((unit) => ({ unit, tests: unit.tests, exact: false }));
const killsAll = ({ mutant }) => mutant && fails("x");
const passes = () => undefined;

/** Tests the mutants m0, m1 and so on. Each report and deferral is a line among the executor's calls. */
async function loop(
  context,
  count,
  { spanOf = (index) => ({ start: 3 * index, end: 3 * index + 1 }), ...extra } = {},
) {
  const waiting = Array.from({ length: count }, (_, index) => mutantOf(`m${index}`, spanOf(index)));
  await workerLoop(
    {
      ...context,
      reach: reaching(a),
      planner: createPlanner(createCosts()),
      profiles: [a, b],
      survivors: createSurvivors(),
      ...extra,
    },
    {
      next: async () => waiting.shift(),
      report: ({ checksum }, { status }) => context.calls.push(`${checksum} is ${status}`),
      defer: ({ checksum }, why) => context.calls.push(`${checksum} is deferred${why ? `: ${why}` : ""}`),
    },
  );
  return context.calls;
}

test("a survivor is reported at once, and a kill after its control", async () => {
  const context = scriptedContext(({ mutant }) => (mutant?.checksum === "m1" ? fails("x") : undefined));
  expect(await loop(context, 3)).toEqual([
    "m0 a",
    "m0 is survived",
    "m1 a",
    "m2 a",
    "m2 is survived",
    "control a[x]",
    "m1 is killed",
  ]);
});

test("a mutant needs no run when nothing reaches it, or only a plain run can decide it", async () => {
  expect(await loop(scriptedContext(passes), 1, { reach: reaching() })).toEqual(["m0 is no-coverage"]);
  expect(await loop(scriptedContext(passes), 1, { reach: () => undefined })).toEqual(["m0 is deferred"]);
});

test("a unit that needs swap is not run, and gets only what the others leave undetected", async () => {
  const reach = reaching(swapOnlyProfile("browser", "it needs a browser"), a);
  expect(await loop(scriptedContext(passes), 1, { reach })).toEqual(["m0 a", "m0 is deferred"]);
  expect(await loop(scriptedContext(killsAll), 1, { reach })).toEqual(["m0 a", "m0 is killed"]);
});

test.each([
  [
    "tests change such state",
    { profiles: [a, profile("c", [], { coverage: { testsChangeState: true } })] },
    true,
  ],
  [
    "the mutant acts outside tests",
    { reach: () => [...reaching(a)(), { ...reaching(b)()[0], outsideTests: true }] },
    true,
  ],
  ["neither holds", {}, false],
])("a kill on retained state is tried in a new process, or not, when %s", async (_, extra, isRetried) => {
  const script = ({ mutant }) => (mutant?.checksum === "m1" ? fails("x") : undefined);
  const calls = await loop(scriptedContext(script, { retained: () => "changed" }), 2, extra);
  expect(calls.filter((call) => call.startsWith("m1 a"))).toHaveLength(isRetried ? 2 : 1);
});

test("a survivor that leaves a file for another unit is deferred", async () => {
  const context = scriptedContext(passes, { files: { left: { b: "absent" }, touched: [] } });
  expect(await loop(context, 1)).toEqual([
    "m0 a",
    "m0 is deferred: it changes what a leaves at b, which b may use",
  ]);
});

test("the unit that killed the last mutant meets the next one first", async () => {
  const context = scriptedContext(({ mutant, trial }) =>
    mutant && trial.unit === b ? fails("y") : undefined,
  );
  expect((await loop(context, 2, { reach: reaching(a, b) })).slice(0, 3)).toEqual(["m0 a", "m0 b", "m1 b"]);
});

describe("held kills get their controls", () => {
  test("when there are 48", async () => {
    expect((await loop(scriptedContext(killsAll), 50)).indexOf("control a[x]")).toBe(48);
  });

  test("when the oldest has waited over 6 s", async () => {
    expect((await loop(scriptedContext(killsAll, { runMs: 1000 }), 9)).indexOf("control a[x]")).toBe(8);
  });

  test("before a grown process is replaced", async () => {
    const context = scriptedContext(killsAll);
    context.executor.isBloated = () => context.calls.length === 2;
    expect((await loop(context, 3)).slice(2, 7)).toEqual([
      "control a[x]",
      "m0 is killed",
      "m1 is killed",
      "renew",
      "m2 a",
    ]);
  });
});

describe("a kill is tested again", () => {
  test("when its process is gone before its control, unless that process was new", async () => {
    const context = scriptedContext((run) => {
      if (context.calls.length === 2) void context.executor.renew();
      return killsAll(run);
    });
    expect((await loop(context, 2)).slice(2)).toEqual(["renew", "m0 is killed", "m1 a", "m1 is killed"]);
  });

  test("before any new mutant, and with its control straight after", async () => {
    const context = scriptedContext(
      ({ mutant, fresh, generation }) =>
        (generation === 0 && !fresh) || mutant?.checksum === "m2" ? fails("x") : undefined,
      { runMs: 4000 },
    );
    context.clock.now = () => (context.calls.length === 4 ? 9000 : 0);
    expect((await loop(context, 4)).slice(2)).toEqual([
      "m1 a",
      "m2 a",
      "control a[x]",
      "control a",
      "renew",
      "control a",
      "m1 a",
      "m1 is survived",
      "m2 a",
      "control a[x]",
      "m2 is killed",
      "m3 a",
      "m3 is survived",
    ]);
  });

  test("then with a process for each run, and in the end by swap", async () => {
    const context = scriptedContext(killsAll, { flaky: ["x"] });
    const calls = (await loop(context, 1)).filter((call) => !call.startsWith("control"));
    expect(calls).toEqual(["m0 a", "m0 a", ...times(3, "renew", "m0 a"), "m0 is deferred"]);
  });

  test("when the worker fails in its control", async () => {
    const context = scriptedContext(({ mutant }) => {
      if (!mutant) throw new WorkerError("Bad.");
      return context.calls.length === 3 ? fails("x") : undefined;
    });
    expect((await loop(context, 2)).slice(2)).toEqual(["m1 a", "control a[x]", "m1 a", "m1 is survived"]);
  });
});

test("a fault of the worker defers the mutant, and any other error ends the loop", async () => {
  const throwing = (error) =>
    scriptedContext(() => {
      throw error;
    });
  expect(await loop(throwing(new WorkerError("Bad.")), 1)).toEqual(["m0 a", "m0 is deferred: Bad."]);
  await expect(loop(throwing(new Error("Aborted.")), 1)).rejects.toThrow("Aborted.");
});

test("whatever mutants leave behind, and though a test needs an earlier one, each gets its true verdict once", async () => {
  const unit = profile("a", [testRecord("slow", { ms: 500 }), "x", "dependent"]);
  const reach = () => [{ unit, tests: unit.tests.slice(1), exact: false }];
  const mutants = fc.array(fc.record({ kills: fc.boolean(), contaminates: fc.boolean() }), { maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(mutants, fc.boolean(), fc.nat(2000), async (truths, isDependent, runMs) => {
      const contaminated = new Set();
      function script({ trial, mutant, generation }) {
        const truth = mutant && truths[Number(mutant.checksum.slice(1))];
        const names = trial.select?.map(nameOf) ?? ["slow", "x", "dependent"];
        const failsX = contaminated.has(generation) || truth?.kills;
        if (truth?.contaminates) contaminated.add(generation);
        if (failsX && names.includes("x")) return fails("x");
        return isDependent && names.includes("dependent") && trial.select ? fails("dependent") : undefined;
      }
      const calls = await loop(scriptedContext(script, { runMs }), truths.length, { reach });
      for (const [index, { kills, contaminates }] of truths.entries()) {
        const verdicts = calls
          .filter((call) => call.startsWith(`m${index} is `))
          .map((call) => call.split(" ")[2]);
        // A mutant that fails its own control can be decided only by swap.
        const allowed =
          kills && contaminates ? [["killed"], ["deferred"]] : [[kills ? "killed" : "survived"]];
        expect(allowed).toContainEqual(verdicts);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

describe("survivors of dependencies that are too large to compare", () => {
  const unknown = { retained: () => "unknown" };
  const has = ({ mutant, mutants = [mutant] }, ...names) =>
    names.every((name) => mutants.some((each) => each?.checksum === name));

  test("share one new process for each unit", async () => {
    const calls = await loop(scriptedContext(passes, unknown), 4, { reach: reaching(a, b) });
    // The first run of all was in a new process already.
    expect(calls.slice(8).join()).toBe(
      "m0+m1+m2+m3 b,renew,m0+m1+m2+m3 b,m0 is survived,m1+m2+m3 a,renew,m1+m2+m3 a,m1 is survived,m2 is survived,m3 is survived",
    );
  });

  test("do not share one where they touch", async () => {
    const calls = await loop(scriptedContext(passes, unknown), 4, {
      spanOf: (index) => ({ start: index, end: index + 1 }),
    });
    expect(calls.filter((call, index) => calls[index - 1] === "renew")).toEqual(["m1+m3 a", "m2 a"]);
  });

  test("do not wait for ever in a long run", async () => {
    const calls = await loop(scriptedContext(passes, unknown), 100);
    expect(calls.indexOf("m1 is survived")).toBeLessThan(calls.indexOf("m99 a"));
  });

  test("get the verdicts that new processes would give each alone", () => {
    const indexes = fc.uniqueArray(fc.integer({ min: 1, max: 9 }), { maxLength: 3 });
    const property = fc.asyncProperty(indexes, indexes, async (killed, clashing) => {
      const script = (run) =>
        (run.fresh && killed.some((index) => has(run, `m${index}`))) ||
        (clashing.length > 1 && has(run, ...clashing.map((index) => `m${index}`)))
          ? fails("x")
          : undefined;
      const calls = await loop(scriptedContext(script, unknown), 10);
      const expected = Array.from(
        { length: 10 },
        (_, index) => `m${index} is ${killed.includes(index) ? "killed" : "survived"}`,
      );
      expect(calls.filter((call) => call.includes(" is ")).sort()).toEqual(expected);
    });
    return fc.assert(property, { seed: 13, numRuns: 100 });
  });
});
