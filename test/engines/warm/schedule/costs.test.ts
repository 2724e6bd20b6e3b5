import { expect, test } from "vitest";
import { createCosts } from "../../../../src/engines/warm/schedule/costs.ts";
import { profile, testRecord, trialOf } from "../scripted.ts";

const tests = ["s > a", "s > b", "s > c", "t > d"].map((name) => testRecord(name, { ms: 8 }));
const unit = profile("a", tests, { overheadMs: 100 });

test("a run costs the unit's overhead and the part of its tests that get to run", () => {
  const costs = createCosts();
  expect([costs.of(unit, tests), costs.of(unit, tests, 1 / 4), costs.of(unit, [tests[0]])]).toEqual([
    132, 108, 108,
  ]);
});

test("once a selection has been quicker, the rest of the overhead is shared out by test", () => {
  const costs = createCosts();
  costs.noteOverhead(trialOf(unit, ["s > a"]), 20);
  expect(costs.of(unit, [tests[3]])).toBe(20 + 80 / 4 + 8);
  expect(costs.of(unit, tests.slice(0, 2))).toBe(20 + 80 / 2 + 16);
  expect(costs.of(unit, tests)).toBe(132);
});

test("only the least overhead counts, since a busy machine adds to the others", () => {
  const costs = createCosts();
  for (const ms of [50, 70]) costs.noteOverhead(trialOf(unit), ms);
  expect([costs.of(unit, tests), costs.of(unit, [])]).toEqual([82, 50]);
});

test("no run is free", () => {
  expect(createCosts().of(profile("a", [], { overheadMs: 0 }), [])).toBe(1);
});
