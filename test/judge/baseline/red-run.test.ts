import { expect, test } from "vitest";
import { isInPlainRun, suspectsOf } from "../../../src/judge/baseline/red-run.ts";
import { idOf, replied } from "../scripted.ts";

const units = [
  { id: "a.test.ts" },
  { id: "b.test.ts (web)" },
  { id: "c.test.ts" },
  { id: "d.test.ts", needsSwap: "no" },
];
const inFile = (file) => ({ file, name: "x" });

test.each([
  ["those that the plain run names", [inFile("b.test.ts"), inFile("")], [], "c.test.ts", ["b.test.ts (web)"]],
  [
    "then those that failed warm",
    [inFile("c.test.ts")],
    ["a.test.ts", "c.test.ts"],
    "",
    ["c.test.ts", "a.test.ts"],
  ],
  ["or else the last that it prints", [inFile("")], [], "c.test.ts a.test.ts c.test.ts", ["c.test.ts"]],
  ["wherever that is in the list", [], [], "c.test.ts a.test.ts", ["a.test.ts"]],
  ["never one that cannot run warm", [inFile("d.test.ts")], [], "d.test.ts", []],
])("the suspect units are %s", (_, named, failed, output, expected) => {
  const surveyed = failed.map((id) => ({ id, run: replied({ failing: ["x"] }) }));
  expect(suspectsOf({ units, surveyed }, named, output)).toEqual(expected);
});

test("a runner's only unit is the suspect when a test has failed", () => {
  const soFar = { units: [{ id: "mocha" }], surveyed: [] };
  expect([suspectsOf(soFar, [inFile("")], ""), suspectsOf(soFar, [], "")]).toEqual([["mocha"], []]);
});

test.each([
  ["a.test.ts", "sums > adds up", true],
  ["", "adds up", true],
  ["", "up", false],
  ["", "sums", false],
  ["b.test.ts", "sums > adds up", false],
])("a test's failure is the plain run's when that names %j, %j: %s", (file, name, expected) => {
  const failure = { test: idOf("sums > adds up"), message: "no" };
  expect(isInPlainRun(failure, [inFile("z.test.ts"), { file, name }], "no")).toBe(expected);
});

test.each([
  ["\nError: boom\n  at /copy/1/a.ts", true],
  ["Error: other", false],
  ["", false],
])(
  "a failure outside any test is the plain run's when that printed the first line of %j: %s",
  (message, expected) => {
    expect(isInPlainRun({ message }, [], "Error: boom\n  at /copy/2/a.ts")).toBe(expected);
  },
);
