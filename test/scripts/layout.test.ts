import { expect, test } from "vitest";
import { layoutFaults } from "../../scripts/layout/rules.ts";

const faultsOf = (files) => layoutFaults(new Map(Object.entries(files)));

test("an import down the layers is allowed", () => {
  expect(faultsOf({ "src/cli/a.ts": 'import { b } from "../util/b.ts";' })).toEqual([]);
});

test.each([
  'import { a } from "../cli/a.ts";',
  'import type { A } from "../cli/a.ts";',
  'export { a } from "../cli/a.ts";',
  'await import("../cli/a.ts");',
  'import "../cli/a.ts";',
])("an import up the layers is a fault: %s", (text) => {
  expect(faultsOf({ "src/util/b.ts": text })).toEqual([
    "src/util/b.ts imports src/cli/a.ts, which is in a higher layer.",
  ]);
});

test("two folders of one layer may not import each other", () => {
  const faults = faultsOf({
    "src/executors/a.ts": 'import "./warm/b.ts";',
    "src/executors/warm/c.ts": 'import "../d.ts";',
  });
  expect(faults).toEqual([
    "src/executors/a.ts imports src/executors/warm/b.ts, and their folders import each other.",
    "src/executors/warm/c.ts imports src/executors/d.ts, and their folders import each other.",
  ]);
});

test("the package's own name leads to its entry point, which is above every layer", () => {
  expect(faultsOf({ "mutators/a.ts": 'import { replace } from "mutest";' })).toEqual([
    "mutators/a.ts imports src/index.ts, which is in a higher layer.",
  ]);
});

test("a new folder must be given a layer", () => {
  expect(faultsOf({ "src/new/a.ts": "" })).toEqual(["src/new/a.ts is in none of the layers."]);
});
