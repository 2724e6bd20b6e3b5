import fc from "fast-check";
import { expect, test } from "vitest";
import { diagnose } from "../../../src/judge/baseline/diagnose.ts";
import { endedEarly, idOf, inTurn, replied, scriptedSetup, times } from "../scripted.ts";

const [passed, failed] = [replied(), replied({ failing: ["x"] })];
const [none, x, outside] = [
  { tests: [], outsideTests: false },
  { tests: [idOf("x")], outsideTests: false },
  { tests: [], outsideTests: true },
];
const nothing = { always: none, flaky: none, inCompany: none };

async function diagnosed(first, run, runMs = 1000) {
  const setup = scriptedSetup({ run, runMs });
  const { unit, ...found } = await diagnose(setup, { id: "a", run: first });
  return { unit, found, calls: setup.calls };
}

test.each([
  [1000, 2],
  [300, 5],
  [0, 16],
])(
  "a failure that does not come back in runs of %i ms, %i of them, came from company",
  async (runMs, count) => {
    const { found, calls, unit } = await diagnosed(
      failed,
      () => replied({ recording: { probes: [7] } }),
      runMs,
    );
    expect(found).toEqual({ ...nothing, inCompany: x });
    expect(calls).toEqual(times(count, "probed a"));
    expect(unit).toMatchObject({ coverage: { probes: [7] }, untraceable: false });
  },
);

test("a test that always fails is tried on the sources as they are written too", async () => {
  const { found, calls } = await diagnosed(failed, () => failed);
  expect(found).toEqual({ ...nothing, always: x });
  expect(calls).toEqual([...times(2, "probed a"), ...times(2, "original a")]);
});

test("a unit that passes only on those may reach anything", async () => {
  const { found, unit } = await diagnosed(failed, ({ text }) => (text === "probed" ? failed : passed));
  expect([found, unit.untraceable, unit.needsOriginals]).toEqual([nothing, true, true]);
});

test("a unit that always ends its process fails outside any test", async () => {
  const { found, unit } = await diagnosed(endedEarly("died"), () => endedEarly("died"));
  expect([found, unit.untraceable]).toEqual([{ ...nothing, always: outside }, true]);
});

test("a unit's tests come from a run that did not end early", async () => {
  const { found, unit } = await diagnosed(
    endedEarly("died"),
    inTurn(endedEarly("died"), endedEarly("died"), passed),
  );
  expect([found.flaky, unit.tests.length]).toEqual([outside, 2]);
});

test("a test that has failed has exactly one explanation", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.boolean(), { minLength: 4, maxLength: 4 }), async (failures) => {
      const { found, unit } = await diagnosed(
        failed,
        inTurn(...failures.map((fails) => (fails ? failed : passed))),
      );
      const explanations = Object.values(found).flatMap(({ tests }) => tests).length;
      expect(explanations || Number(unit.needsOriginals)).toBe(1);
      expect(found.always.tests.length > 0).toBe(failures.every(Boolean));
    }),
    { seed: 1, numRuns: 60 },
  );
});
