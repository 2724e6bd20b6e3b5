import { describe, expect, test } from "vitest";
import { collectMutants } from "../../src/mutants/collect/collect.ts";
import { printAst } from "../../src/mutants/print-ast.ts";
import { silentLog } from "../../src/util/log.ts";
import { tempProject } from "../support/project.ts";
import { collect, everything, only, optionsOf } from "./support.ts";

describe("code that does not run gets no mutants", () => {
  test.each([
    '#!/usr/bin/env node\n/** @jsx h */\n"use client";',
    'import a from "a" with { type: "json" }; export * from "b"; import c = require("c");',
    'const a = import("a"), b = require("b"), c = import.meta.glob(["./*.ts"], { eager: true });',
    'const a = new URL("./a.js", import.meta.url);',
    'vi.mock("a"); jest.mock(`b`);',
    'type A = "a" | 1 | true | `b${C}`; interface B { "a": -1 }',
    'declare const a = 1; declare module "a" { const b = 2 } declare enum C { d = 1 }',
    'function f(a: "a"): 1; function f(a) {}',
    'abstract class A<T = 1> implements B<"b"> { abstract c(d: 1): true; declare e: 1 }',
    "const enum A { b = 1 }",
    'const { "a": b } = c; class D { "e"() {} }',
  ])("%s", (text) => {
    expect(collect(text, everything)).toMatchObject({ results: [], problems: [] });
  });
});

test.each([
  "x = (1 as A)!",
  "x = 1 satisfies A",
  "x = <A>1",
  "class A extends mixin(1)<B> {}",
  "class A { @size(1) b; }",
  "class A { static b = 1 }",
  "enum A { b = 1 }",
  "namespace A { export const b = 1 }",
  "using a = open(1)",
  "export default 1",
  'vi.mock("a", () => { const b = 1; }).c',
])("%s gets its mutant", (text) => {
  expect(collect(text, only("number/increment")).results).toEqual([text.replace("1", "2")]);
});

test("lines and columns count from 1, in UTF-16 units, whatever ends the lines", () => {
  const { mutants } = collect('a;\r\nb;\rx = ["😀", true]', only("literal/boolean"));
  expect(mutants[0].location).toEqual({ start: { line: 3, column: 12 }, end: { line: 3, column: 16 } });
});

describe("mutants with the same text", () => {
  test("are one, kept by the earlier mutator", () => {
    const { mutants } = collect("if (a) b();", only("statement/remove", "branch/if"));
    expect(mutants.map(({ mutator }) => mutator)).toEqual(["branch/if"]);
  });

  test("are one when their spans differ", () => {
    const { results } = collect(
      "x = true && a",
      only("literal/boolean", "expression/remove", "condition/false"),
    );
    expect(results).toEqual(["x = false && a", "x = true && true"]);
    expect(collect("x = a && false", only("literal/boolean", "expression/remove")).mutants).toMatchObject([
      { mutator: "expression/remove" },
      { mutator: "expression/remove" },
    ]);
  });
});

test("a range of lines keeps the mutants that touch it, with the same checksums", () => {
  const text = "function f() {\n  a();\n  a();\n}\nb();";
  const { mutants } = collect(text, { lines: [{ first: 3, last: 3 }] });
  expect(mutants.map(({ mutator, location }) => `${mutator} ${location.start.line}`)).toEqual([
    "function/body 1",
    "statement/remove 3",
  ]);
  expect(collect(text).mutants).toEqual(expect.arrayContaining(mutants));
});

test("match keeps what is inside functions of that name", () => {
  const text = `
    function keepA() { xs.map(() => 1); }
    const keepB = (() => 2) as F, keepNot = 3;
    class keepNo { keepC() { return 4; } other() { return 5; } }
    x = { "keepD": function () { return 6; } };
    exports.keepE = () => 7;`;
  const { mutants } = collect(text, { match: /^keep/g, ...only("number/increment") });
  expect(mutants.map(({ start }) => text[start]).join("")).toBe("12467");
});

describe("a file that cannot be mutated", () => {
  const nested = (open, levels, core = "1") => `x = ${open.repeat(levels)}${core}${")".repeat(levels)}`;

  test("is reported, and the others are collected", () => {
    const root = tempProject({ "bad.ts": "a();\nconst = 1;", "good.ts": "a();" });
    const targets = [{ file: "bad.ts" }, { file: "gone.ts" }, { file: "good.ts" }];
    const { problems, mutants, sources } = collectMutants(root, targets, optionsOf(), silentLog);
    expect(problems).toEqual([
      { file: "bad.ts", message: "Syntax error at line 2, column 7: Variable declaration expected." },
      { file: "gone.ts", message: expect.stringContaining("cannot be read") },
    ]);
    expect([...mutants, ...sources].map(({ file }) => file)).toEqual(["good.ts", "good.ts"]);
  });

  test("is said not to be UTF-8, when its code page hides a backslash in a letter", () => {
    const shiftJis = Buffer.from('x = "\x95\x5c";', "latin1");
    expect(collect(shiftJis).problems[0].message).toMatch(/^Syntax error at line 1.*not UTF-8/);
  });

  test.each([
    ["2,000,000 characters", " ".repeat(2_000_001)],
    ["2,000,000 characters", " ".repeat(6_000_001)],
    ["500 levels", `x = ${"[".repeat(50_000)}${"]".repeat(50_000)}`],
    ["500 levels", `x = ${"a + ".repeat(20_000)}a`],
    ["10 passes", nested("async(", 17)],
    ["10 passes", nested("async(a => ", 100)],
    ["10 passes", nested("async<T>(a = ", 100)],
    ["10 passes", nested("async(", 12, `"${"a".repeat(100_000)}"`)],
  ])("names the limit of %s", (limit, text) => {
    expect(collect(text).problems).toEqual([{ file: "a.ts", message: expect.stringContaining(limit) }]);
  });

  test.each([
    ["too often", nested("async(", 100)],
    ["too deep", `${"[".repeat(50_000)}${"]".repeat(50_000)}`],
  ])("leaves nothing in a parser that went %s", (_, rest) => {
    expect(collect(`(a = 1); ${rest}`).problems).toHaveLength(1);
    expect(collect("(a = 1) => a", only("number/increment")).results).toEqual(["(a = 2) => a"]);
  });

  test("is not one that is just within the limits, or a script with octal numbers", () => {
    expect(collect(`x = ${"[".repeat(490)}1${"]".repeat(490)}`, only("number/*")).mutants).toHaveLength(2);
    expect(collect(nested("async(", 10), only("number/*")).mutants).toHaveLength(2);
    expect(collect(nested("(a = ", 100), only("number/*")).mutants).toHaveLength(2);
    expect(collect("x = 0755", { file: "a.cjs", ...only("number/increment") }).results).toEqual(["x = 494"]);
  });
});

test("the tree is printed under the names of SyntaxKind", () => {
  expect(printAst({ file: "a.ts", text: "let a =\n  1", encoding: "utf8" }).split("\n")).toEqual([
    "SourceFile 1:1",
    "  VariableStatement 1:1",
    "    VariableDeclarationList 1:1",
    "      VariableDeclaration 1:5",
    "        Identifier 1:5 a",
    "        NumericLiteral 2:3 1",
    "  EndOfFileToken 2:4",
  ]);
});
