import { expect, test } from "vitest";
import { differencesOf, factsOf } from "../../src/runtime/study/facts.ts";
import { literalOf } from "../../src/runtime/study/literal.ts";
import { createValues, fits, plainer } from "../../src/runtime/study/values.ts";

const evaluate = (code, value) => new Function("value", `return (${code});`)(value);
const field = (name, shape, isOptional = false) => ({ name, shape, isOptional });
const [text, number] = [{ kind: "string" }, { kind: "number" }];
const mode = {
  kind: "union",
  of: [
    { kind: "code", code: '"on"' },
    { kind: "code", code: "null" },
  ],
};
const shape = {
  kind: "tuple",
  fields: [
    field("a", {
      kind: "object",
      fields: [field("id", number), field("tags", { kind: "array", of: text }, true), field("mode", mode)],
    }),
    field("b", { kind: "record", of: { kind: "any" } }),
    field("c", { kind: "set", of: { kind: "date" } }, true),
  ],
};
const constants = { strings: ["__proto__", '"\\', "\u2028\u{1F600}", "a b"], numbers: [0, 50] };

function* samples() {
  const values = createValues(constants);
  for (let round = 0; round < 200; round++) yield values.vary(shape, values.vary(shape, values.make(shape)));
}

test("made and varied values fit their shape, and shrinking never makes one longer", () => {
  for (const value of samples()) {
    expect(fits(shape, value), literalOf(value)).toBe(true);
    for (const other of plainer(value))
      expect(literalOf(other).length).toBeLessThanOrEqual(literalOf(value).length);
  }
});

test("each fact about a value is true of it", () => {
  for (const sample of samples()) {
    const value = evaluate(literalOf(sample));
    const facts = Object.entries(factsOf({ value }, new Set()));
    expect(facts.length).toBeGreaterThan(3);
    for (const [expression, code] of facts) expect(evaluate(expression, value)).toEqual(evaluate(code));
  }
});

test("facts leave out private members and getters, and end on a cycle", () => {
  const value = {
    secret: 1,
    _own: 2,
    open: 3,
    get lazy() {
      throw new Error("called");
    },
  };
  value.self = value;
  expect(factsOf({ value }, new Set(["secret"]))).toEqual({ "value.open": "3" });
});

test("an element that only the mutant renders is a difference", () => {
  expect(differencesOf({ a: "1" }, { a: "1", b: "2", "elements li": "2" })).toEqual([
    { expression: "elements li", original: "0", mutated: "2" },
  ]);
});
