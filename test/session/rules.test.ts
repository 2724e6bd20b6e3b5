import { expect, test } from "vitest";
import { createHistory } from "../../src/session/history.ts";
import { needsNewWorkers } from "../../src/session/kept-scratch.ts";
import { isSelfContainedTest } from "../../src/session/kept-types.ts";
import { createParking } from "../../src/session/parking.ts";

test("new code comes first, then the gaps that the saved lines name or few tests reach, and the kills last", () => {
  const lines = {
    killed: "killed",
    slow: "slow",
    popular: "size > 1",
    lonely: "size > 2",
    named: "get weight() {\n\n  return size;",
    fresh: "fresh",
  };
  const text = Object.values(lines).join("\n");
  const mutants = Object.entries(lines).map(([checksum, line]) => ({
    checksum,
    file: "a.ts",
    location: { start: { line: text.slice(0, text.indexOf(line) + line.length).split("\n").length } },
  }));
  const history = createHistory();
  for (const [index, tests] of [undefined, 0, 9, 1, 9].entries())
    history.note({
      ...mutants[index],
      status: tests === undefined ? "killed" : "survived",
      coveredBy: Array(tests).fill({}),
    });
  const clues = {
    sources: new Map([["a.ts", { text }]]),
    written: "expect(parcel.Weight).toBe(parcel.size)",
    waitsForTypes: ({ checksum }) => checksum === "slow",
  };
  const order = () => history.inOrder(mutants, clues).map(({ checksum }) => checksum);
  expect(order()).toEqual(["fresh", "named", "lonely", "popular", "slow", "killed"]);

  history.finish({ sources: [{ file: "a.ts" }], mutants: mutants.slice(1) });
  expect(order().slice(0, 2)).toEqual(["killed", "fresh"]);
});

test.each([
  ["src/a.ts", "edited", false],
  ["test/data.json", "edited", false],
  ["src/b.ts", "moved", true],
  ["vitest.config.ts", "edited", true],
  ["packages/a/package.json", "edited", true],
  ["configs/base.json", "edited", true],
  ["VERSION", "edited", true],
])("%s, %s, needs new workers: %s", (file, kind, expected) => {
  expect(needsNewWorkers({ file, kind }, new Set(["VERSION"]), new Set(["test/data.json"]))).toBe(expected);
});

test.each([
  [`import { a } from "./a";\ntest("a", () => a());`, true],
  [`import "./a";\ndeclare global { interface Array<T> { last: T } }\ntest("a", () => {});`, false],
  [`/// <reference lib="dom" />\nimport "./a";\ntest("a", () => {});`, false],
  [`interface String { odd: true }\ntest("a", () => {});`, false],
  [`export const helper = 1;`, false],
])("%j leaves the types of the sources alone: %s", (text, expected) => {
  expect(isSelfContainedTest(text)).toBe(expected);
});

test("a parked process learns of the saves since, and one with no room or a successor is ended", async () => {
  const ended = [];
  const process = (name) => ({ name, end: async () => ended.push(name) });
  const [parking, sandbox] = [createParking(), {}];
  await parking.put(sandbox, "a", process("old a"));
  parking.noteSaved(["before.ts"]);
  for (const key of "abcde") await parking.put(sandbox, key, process(key));
  parking.noteSaved(["after.ts"]);
  expect(ended).toEqual(["old a", "e"]);
  expect(parking.take({}, "a")).toBeUndefined();
  expect(parking.take(sandbox, "a")).toMatchObject({ parked: { name: "a" }, saved: ["after.ts"] });
  await parking.endAll();
  expect(ended.slice(2)).toEqual(["b", "c", "d"]);
});
