import { expect, test } from "vitest";
import { basesOn } from "../../src/cache/basis.ts";
import { swapOnlyProfile } from "../../src/judge/baseline/profile.ts";
import { explainBaseline, publicBaseline } from "../../src/judge/describe.ts";
import { indexReach } from "../../src/judge/schedule/reach.ts";
import { emptyRecording } from "../../src/runtime/core/protocol.ts";
import { factsWith, fakeLog, idOf, mutantOf, profile, texts } from "./scripted.ts";

const baselineOf = (facts) => publicBaseline({ facts, flaky: facts.flaky, reach: indexReach(facts, texts) });

test("each reason for never running warm is said once, with a file", () => {
  const log = fakeLog();
  const units = [
    ["a", "it needs a browser"],
    ["b", "it uses a pool"],
    ["c", "it needs a browser"],
  ];
  explainBaseline(log, factsWith(units.map((unit) => swapOnlyProfile(...unit))), 2);
  expect(log.lines.info.map((line) => line.split(".")[0])).toEqual([
    "a and 1 other test file cannot run warm: it needs a browser",
    "b cannot run warm: it uses a pool",
  ]);
  expect(log.lines.verbose).toEqual([]);
});

test("skipped tests and skipped files are both named", () => {
  const facts = factsWith([profile("b.test.ts", [], { mode: "skipped" })], { skipped: new Set([idOf("x")]) });
  expect(baselineOf(facts).skippedTests).toEqual([
    { file: "a.test.ts", name: "x" },
    { file: "b.test.ts", name: "(the whole file)" },
  ]);
});

test.each([
  ["a survivor", "survived", "a", false],
  ["a mutant without coverage", "no-coverage", undefined, false],
  ["a warm kill", "killed", "a", true],
])("once a unit needs swap, whether the cache keeps %s", (_, status, unit, holds) => {
  const coverage = { ...emptyRecording(), probes: unit ? [0] : [] };
  const warm = profile("a", ["x"], { coverage });
  const basesOf = (...profiles) => basesOn(String, "", baselineOf(factsWith(profiles)), new Set());
  const mutant = mutantOf("m");
  const basis = basesOf(warm).of(mutant, { status, evidence: { units: unit ? [unit] : [], inputs: [] } });
  expect(basesOf(warm).holds(mutant, { status, basis })).toBe(true);
  expect(basesOf(warm, swapOnlyProfile("b", "it needs a browser")).holds(mutant, { status, basis })).toBe(
    holds,
  );
});
