import { expect, test } from "vitest";
import { healthy } from "../../../src/judge/baseline/diagnose.ts";
import { factsOf, hasTestsToRun } from "../../../src/judge/baseline/facts.ts";
import { factsWith, idOf, profile, replied, startupOf, testRecord } from "../scripted.ts";

const at = (...names) => ({ tests: names.map((name) => idOf(name)), outsideTests: false });
const outside = { tests: [], outsideTests: true };
const run = replied({ tests: ["x", testRecord("timed", { nondeterministic: true })] });
const surveyed = { id: "a", run };
const warmed = { units: [{ id: "a" }], restored: [], surveyed: [surveyed], startup: startupOf() };
const factsFor = (found, skipFailing = false) =>
  factsOf(warmed, [{ ...healthy(surveyed), ...found }], skipFailing);

test.each([
  [{}, false, "warm"],
  [{ flaky: at("x") }, false, "warm"],
  [{ flaky: outside }, false, "swap"],
  [{ always: at("x") }, false, "swap"],
  [{ always: outside }, false, "swap"],
  [{ always: at("x") }, true, "warm"],
  [{ always: outside }, true, "skipped"],
])("a unit with %j, when skipping is %s, has the mode %s", (found, skipFailing, mode) => {
  expect(factsFor(found, skipFailing).profiles.map((unit) => unit.mode)).toEqual([mode]);
});

test("failing tests are skipped only when that is asked for", () => {
  const found = { always: at("x"), flaky: at("timed") };
  const { skipped, flaky } = factsFor(found, true);
  expect([...skipped, ...flaky]).toEqual([idOf("x"), idOf("timed")]);
  expect(factsFor(found).skipped.size).toBe(0);
});

test("a failure only in company makes the run serial, unless load can explain it", () => {
  const serial = "a passes alone but failed beside other copies";
  const untraceable = { ...healthy(surveyed).unit, untraceable: true };
  expect(factsFor({ inCompany: at("timed") }).serial).toBeUndefined();
  expect(factsFor({ unit: untraceable }).serial).toBeUndefined();
  expect(factsFor({ inCompany: at("timed", "x") }).serial).toBe(serial);
  expect(factsFor({ inCompany: outside }).serial).toBe(serial);
  expect(factsFor({ inCompany: at("timed"), unit: untraceable }).serial).toBe(serial);
});

test("there are tests to run while one is not skipped", () => {
  const skipped = new Set([idOf("x")]);
  expect(hasTestsToRun(factsWith([profile("a"), profile("b", ["x", "y"])], { skipped }))).toBe(true);
  expect(
    hasTestsToRun(factsWith([profile("a", ["x"]), profile("b", ["y"], { mode: "skipped" })], { skipped })),
  ).toBe(false);
});
