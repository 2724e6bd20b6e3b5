import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { findLoops, guardInsertions } from "../../src/instrument/loop-guards.ts";

test.each([
  ["i < 3e6", true],
  ["i <= size", false],
  ["true", false],
])("with %s for its condition, a loop's progress is unreadable: %s", (replacement, expected) => {
  const text = "for (let i = 0; i < size; i++) f();";
  const [loop] = findLoops(ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest, true), () => 0);
  const start = text.indexOf("i < size");
  const guard = guardInsertions(loop, text, { start, end: start + "i < size".length, replacement });
  expect(guard.some((each) => each.text.includes("push(__mutestN0)"))).toBe(expected);
});
