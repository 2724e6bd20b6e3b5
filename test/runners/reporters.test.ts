import { expect, test } from "vitest";
import { mayFailRun } from "../../src/runners/host/reporters.ts";

test.each([
  ["default", false],
  ["jest-junit", false],
  ["/app/node_modules/.pnpm/jest-junit@16.0.0/node_modules/jest-junit/index.js", false],
  ["jest-junit-strict", true],
  ["/app/node_modules/jest-slow-test-reporter/index.js", true],
  ["./jest-junit", true],
])("whether the reporter %s may fail a run", (name, expected) => {
  expect(mayFailRun(name)).toBe(expected);
});
