import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { loadEffects } from "../../src/instrument/load-effects.ts";

const named = `import { a } from "a";`;

/** The edit replaces what is between the two `|`. */
test.each([
  [`${named} function f() { |a();| }`, ";", true],
  [`import a from "a"; const f = () => |({ a })|;`, "({})", true],
  [`import * as a from "a"; const f = () => |a.b(a)|;`, "undefined", true],
  [`import a = require("a"); const f = () => |a|;`, "undefined", true],
  [`${named} let t: typeof a; function f(): a { |a();| }`, ";", true],
  [`${named} x.a = { a: 1 }; function f() { |a();| }`, ";", true],
  [`${named} const g = (a) => a; function f() { |a();| }`, ";", true],
  [`${named} const f = () => |x.a("a") && a|;`, `x.a("a")`, true],
  [`function f() { |exports.b = 1;| }`, ";", true],
  [`function f() { |vi.mock("a");| }`, ";", true],
  [`import { a, E } from "a"; E.one; function f() { |a();| }`, ";", true],
  [`import { a, b } from "a"; function f() { |a(b());| }`, ";", true],
  [`import { a, b } from "a"; b(); function f() { |a();| }`, ";", false],
  [`${named} a(); function f() { |a();| }`, ";", false],
  [`${named} const f = () => |a + 1|;`, "a - 1", false],
  [`${named} function f() { a(); |b();| }`, ";", false],
  [`function f() { |exports.b += 1;| }`, "exports.b -= 1;", false],
])("%s with %s acts as its file loads: %s", (marked, replacement, expected) => {
  const file = ts.createSourceFile("a.ts", marked.replaceAll("|", ""), ts.ScriptTarget.Latest, true);
  const edit = { start: marked.indexOf("|"), end: marked.lastIndexOf("|") - 1, replacement };
  expect(loadEffects(file)(edit)).toBe(expected);
});
