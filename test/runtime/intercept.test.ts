import { expect, test } from "vitest";
import { intercept, interceptIfPresent } from "../../src/runtime/core/intercept.ts";

const doubled = (proceed, args) => 2 * proceed(args);

test("a method goes through the hook", () => {
  const owner = { next: (n) => n + 1 };
  intercept(owner, "next", doubled);
  expect(owner.next(2)).toBe(6);
});

test("a method that is missing or read-only is an error that names it", () => {
  expect(() => intercept({}, "next", doubled)).toThrow(/`next`.* is missing/);
  expect(() => intercept(Object.freeze({ next() {} }), "next", doubled)).toThrow(
    /`next`.* cannot be replaced/,
  );
});

test("an optional hook says whether it is in place", () => {
  expect(interceptIfPresent({}, "next", doubled)).toBe(false);
  expect(interceptIfPresent({ next() {} }, "next", doubled)).toBe(true);
});
