import { expect, test } from "vitest";
import { detectedBy, undetectedBy } from "../../../src/judge/schedule/verdicts.ts";
import { fails, profile } from "../scripted.ts";

const [a, b] = [profile("a", ["x"]), profile("b")];
const reachOf = (unit) => ({ unit, tests: unit.tests, mayDiffer: true });

test.each([
  ["failed", "killed"],
  ["died", "killed"],
  ["endless", "timeout"],
  ["time", "timeout"],
  ["memory", "timeout"],
])("a kill whose cause is %s has the status %s", (cause, status) => {
  expect(detectedBy({ unit: a, failure: fails(undefined, { cause }) })).toEqual({
    status,
    reason: "no",
  });
});

test("a kill names its test, its unit, and what only the mutant made it read", () => {
  expect(detectedBy({ unit: a, failure: fails("x"), inputs: ["a", "extra.json"] })).toMatchObject({
    killedBy: { file: "a.test.ts", name: "x" },
    evidence: { units: ["a"], inputs: ["extra.json"] },
  });
});

test("an undetected mutant has survived only if some test reached it", () => {
  expect(undetectedBy([a, b].map(reachOf), [{ inputs: ["b", "c"] }, { inputs: ["c"] }])).toEqual({
    status: "survived",
    evidence: { units: ["a", "b"], inputs: ["c"] },
  });
  expect(undetectedBy([reachOf(b)], []).status).toBe("no-coverage");
});

test("there is no evidence for the cache when any unit or run has unknown inputs", () => {
  expect(undetectedBy([a, { ...b, inputs: undefined }].map(reachOf), []).evidence).toBeUndefined();
  expect(undetectedBy([reachOf(a)], [{ inputs: [] }, {}]).evidence).toBeUndefined();
});

test("a survivor says so if no test could tell it from the original", () => {
  const uninfected = { ...reachOf(a), mayDiffer: false };
  expect(undetectedBy([uninfected], [])).toEqual({
    status: "survived",
    reason: "No test gives this code a value that tells the mutant from the original.",
    evidence: { units: ["a"], inputs: [] },
  });
  expect(undetectedBy([uninfected, reachOf(b)], []).reason).toBeUndefined();
});

test.each([
  ["Error: Test timed out in 5000ms.", "timeout"],
  ['thrown: "Exceeded timeout of 5000 ms for a test.', "timeout"],
  ["Timeout of 2000ms exceeded. For async tests and hooks", "timeout"],
  ["AssertionError: expected 'Test timed out' to be 'ok'", "killed"],
])("a failure with the message %s has the status %s", (message, status) => {
  expect(detectedBy({ unit: a, failure: fails("x", { message }) }).status).toBe(status);
});
