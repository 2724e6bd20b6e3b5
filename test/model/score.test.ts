import { expect, test } from "vitest";
import { gateLine, isUndetected, passesGate, percentOf, scoreLines, scoreOf } from "../../src/model/score.ts";

const score = (counts) =>
  scoreOf(
    Object.entries(counts).flatMap(([status, count]) => Array.from({ length: count }, () => ({ status }))),
  );

test("only detected and undetected mutants count", () => {
  const counts = { killed: 5, timeout: 2, survived: 4, "no-coverage": 2, skipped: 1, ignored: 3, error: 9 };
  expect(scoreLines(score(counts))).toEqual([
    "The mutation score is 0.538462 (7 passed, 6 failed, 1 skipped, total is 14)",
  ]);
});

test.each([
  [4, 1, 0.8, true],
  [7999, 2001, 0.8, false],
  [2, 1, 0.666667, false],
  [11, 989, 1.1 / 100, true],
  [0, 1, 0, true],
  [0, 1, undefined, true],
  [9999, 1, 1, false],
])("%i killed and %i survived against %s passes: %s", (killed, survived, minScore, passes) => {
  expect(passesGate(score({ killed, survived }), minScore)).toBe(passes);
});

test("nothing to score is said, and passes a gate unless all was skipped", () => {
  const nothing = score({ skipped: 2 });
  expect([
    passesGate(score({ ignored: 2 }), 1),
    passesGate(nothing, 0),
    passesGate(nothing, undefined),
  ]).toEqual([true, true, true]);
  expect(passesGate(nothing, 0.01)).toBe(false);
  expect(scoreLines(nothing)).toEqual([
    expect.stringContaining("nothing to score"),
    "The mutation score is 1.000000 (0 passed, 0 failed, 2 skipped, total is 2)",
  ]);
});

test("a percentage is never rounded up to the gate or to 100", () => {
  expect(percentOf(score({ killed: 9999, survived: 1 }))).toBe("99.9%");
  expect(gateLine(score({ killed: 5699, survived: 4301 }), 0.57)).toBe(
    "The score, 56.9%, is below --min-score 57%.",
  );
});

test("a mutant is undetected when it survived or was not reached", () => {
  const statuses = Object.keys(score({}).counts);
  expect(statuses.filter((status) => isUndetected({ status }))).toEqual(["survived", "no-coverage"]);
});

test("there is no percentage of nothing, and no line for a gate that is passed", () => {
  expect(percentOf(score({}))).toBe("n/a");
  expect(gateLine(score({ killed: 1 }), 1)).toBeUndefined();
});
