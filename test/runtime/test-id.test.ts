import { expect, test } from "vitest";
import { testNamer, testOf } from "../../src/runtime/core/test-id.ts";

const tests = [
  { file: "a.ts", name: "twin" },
  { file: "a.ts", name: "twin" },
  { file: "a.ts", name: "twin" },
  { file: "b.ts", name: "twin" },
  { file: "", name: "has\0a NUL" },
];

test("every test has an id of its own, which gives it back", () => {
  const ids = tests.map(testNamer());
  expect(new Set(ids).size).toBe(tests.length);
  expect(ids.map(testOf)).toEqual(tests);
});

test("an id depends only on the earlier tests with the same title", () => {
  expect(tests.slice(3).map(testNamer())).toEqual(tests.map(testNamer()).slice(3));
});
