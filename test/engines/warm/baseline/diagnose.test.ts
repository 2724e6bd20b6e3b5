import fc from "fast-check";
import { expect, test } from "vitest";
import { diagnose, isTroubled } from "../../../../src/engines/warm/baseline/diagnose.ts";
import { endedEarly, idOf, inTurn, replied, scriptedSetup, testRecord, times } from "../scripted.ts";

const [passed, failed] = [replied(), replied({ failing: ["x"] })];
const stale = replied({ recording: { probes: [7] } });
const [none, x, outside] = [
  { tests: [], outsideTests: false },
  { tests: [idOf("x")], outsideTests: false },
  { tests: [], outsideTests: true },
];
const nothing = { always: none, flaky: none, inCompany: none, needsFresh: false, staleFiles: [] };
const surveyedOf = (runs) => ({ id: "a", probed: passed, guarded: passed, ...runs });

async function diagnosed(runs, run, runMs = 1000) {
  const setup = scriptedSetup({ run, runMs });
  setup.workers[0].ran.add("a");
  const { unit, ...found } = await diagnose(setup, surveyedOf(runs));
  return { unit, found, calls: setup.calls };
}

test.each([
  [{}, false],
  [{ probed: stale }, false],
  [{ probed: failed }, true],
  [{ guarded: endedEarly("died") }, true],
  [{ guarded: stale }, true],
  [{ guarded: replied({ tests: [testRecord("x", { probes: [7] })] }) }, true],
])("a unit is troubled when a run fails, or hits probes that are gone: %#", (runs, expected) => {
  expect(isTroubled(surveyedOf(runs))).toBe(expected);
});

test.each([
  [1000, 2],
  [300, 5],
  [0, 16],
])(
  "a failure that does not come back in warm runs of %i ms, %i of them, came from company",
  async (runMs, count) => {
    const { found, calls, unit } = await diagnosed(
      { guarded: failed },
      inTurn(replied({ ms: 30 }), replied({ ms: 20 })),
      runMs,
    );
    expect(found).toEqual({ ...nothing, inCompany: x });
    expect(calls).toEqual(times(count, "guarded a"));
    expect(unit).toMatchObject({ ms: 20, untraceable: false });
  },
);

test("a test that always fails is tried in three new processes too", async () => {
  const { found, calls } = await diagnosed({ probed: failed, guarded: failed }, () => failed);
  expect(found).toEqual({ ...nothing, always: x });
  expect(calls).toEqual([
    ...times(2, "guarded a"),
    ...times(3, "renew", "guarded a"),
    ...times(2, "guarded a"),
  ]);
});

test("a unit that always ends its process fails outside any test", async () => {
  const died = endedEarly("died");
  const { found, unit, calls } = await diagnosed({ probed: died, guarded: died }, () => died);
  expect(found).toEqual({ ...nothing, always: outside });
  expect(unit.untraceable).toBe(true);
  expect(calls.slice(-3)).toEqual(["probed a", "renew", "probed a"]);
});

test("a unit that fails only when repeated needs new processes, and is timed in one", async () => {
  const { found, unit } = await diagnosed({ guarded: failed }, ({ fresh }) =>
    fresh ? replied({ ms: 70 }) : failed,
  );
  expect(found).toEqual({ ...nothing, needsFresh: true });
  expect(unit.ms).toBe(70);
});

test("so does one that runs an earlier run's code, and a build of it is named if new processes run it too", async () => {
  const { found, calls } = await diagnosed({ guarded: stale }, ({ fresh }) => (fresh ? passed : stale));
  expect(found).toEqual({ ...nothing, needsFresh: true });
  expect(calls[0]).toBe("renew");
  expect((await diagnosed({ guarded: stale }, () => stale)).found.staleFiles).toEqual(["src/7.ts"]);
  expect((await diagnosed({ guarded: failed }, () => stale)).found.staleFiles).toEqual(["src/7.ts"]);
});

test("a test that both fails and passes alone is flaky", async () => {
  const { found } = await diagnosed({ guarded: failed }, inTurn(passed, failed, passed, failed, passed));
  expect(found).toEqual({ ...nothing, flaky: x });
});

test("one failed repeat is enough to bring in new processes", async () => {
  const { calls } = await diagnosed({ guarded: failed }, inTurn(passed, failed, passed));
  expect(calls).toContain("renew");
});

test("a run with probes that failed is made again, for its reach", async () => {
  const { unit, calls } = await diagnosed({ probed: failed }, ({ text }) =>
    text === "probed" ? stale : passed,
  );
  expect([unit.coverage.probes, unit.untraceable]).toEqual([[7], false]);
  expect(calls.slice(2)).toEqual(["probed a"]);
});

test("a unit that probes make fail may reach anything", async () => {
  const { found, unit } = await diagnosed({ probed: failed }, ({ text }) =>
    text === "probed" ? failed : passed,
  );
  expect([found, unit.untraceable]).toEqual([nothing, true]);
});

test("a unit's tests come from a run that did not end early", async () => {
  const died = endedEarly("died");
  const { found, unit } = await diagnosed({ guarded: died }, inTurn(died, died, died, passed));
  expect([found.flaky, unit.tests.length]).toEqual([outside, 2]);
});

test("a test that fails alone has exactly one explanation", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.boolean(), { minLength: 5, maxLength: 5 }), async (failures) => {
      const later = failures.map((fails) => (fails ? failed : passed));
      const { found } = await diagnosed({ guarded: failed }, inTurn(failed, failed, ...later));
      const { always, flaky, inCompany, needsFresh } = found;
      expect([always, flaky, inCompany].flatMap(({ tests }) => tests).length + Number(needsFresh)).toBe(1);
      expect(always.tests.length > 0).toBe(failures.every(Boolean));
    }),
    { seed: 1, numRuns: 60 },
  );
});
