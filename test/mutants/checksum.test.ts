import { readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "oxfmt";
import { describe, expect, test } from "vitest";
import { builtinMutators } from "../../mutators/index.ts";
import { encodeText } from "../../src/model/source.ts";
import { repo } from "../support/project.ts";
import { collect, collectSome, everything, only } from "./support.ts";

const frozen = (name) =>
  readFileSync(join(repo, "test/frozen/checksums-v1", name), "utf8").replaceAll("\r\n", "\n");
const sample = frozen("sample.tsx.txt");
const checksumsOf = (text, options = everything) =>
  collectSome(text, { file: "src/cart.tsx", ...options }).checksums;
const removals = (text) => collectSome(text, only("statement/remove")).checksums;

test("version 1 checksums never change", () => {
  const { mutants } = collect(sample, { file: "src/cart.tsx", ...everything });
  const lines = mutants.map(
    ({ checksum, mutator, location: { start } }) => `${checksum} # ${start.line}:${start.column} ${mutator}`,
  );
  const promised = frozen("blacklist.txt").trim().split("\n");
  expect(promised.length).toBeGreaterThan(100);
  expect(promised.filter((line) => !lines.includes(line))).toEqual([]);
});

describe("checksums survive", () => {
  test.each(["utf8-bom", "utf16le", "utf16be"])("%s with CRLF and an emoji", (encoding) => {
    const text = `// 😀\n${sample}`.replaceAll("\n", "\r\n");
    expect(checksumsOf(encodeText(text, encoding))).toEqual(checksumsOf(sample));
  });

  test.each([
    {
      semi: false,
      singleQuote: true,
      jsxSingleQuote: true,
      arrowParens: "avoid",
      printWidth: 20,
      useTabs: true,
    },
    { trailingComma: "none", quoteProps: "consistent", bracketSpacing: false, printWidth: 300 },
  ])("a formatter with %j", async (options) => {
    const { code } = await format("cart.tsx", sample, options);
    expect(code).not.toBe(sample);
    expect(checksumsOf(code)).toEqual(checksumsOf(sample));
  });

  test.each([
    ["x = { 'a': 0XAB, b: .50, c: /d/ig, e: new F };", "x = { a: 0xab, b: 0.5, c: /d/gi, e: new F() }"],
    ["x = a && b || c % d * e;", "x = (a && b) || (c % d) * e;"],
    ["f(`a\r\nb`, 'it\\'s');", 'f(`a\nb`, /* c */ "it\'s") // d'],
    ["x='s'?(a):('t')?('u'):b", "x = 's' ? a : 't' ? 'u' : b"],
    ["function f(): boolean { return a < b }", "function f(): boolean { return (\na < b\n); }"],
    ["switch(a){default:b();}", "switch (a) { default: b(); }"],
    ["f(a as | { b: B, } | C);", "f(a as { b: B; } | C);"],
  ])("%s becoming %s", (before, after) => {
    expect(checksumsOf(after, {}).sort()).toEqual(checksumsOf(before, {}).sort());
  });

  test("edits in other declarations, twins included", () => {
    const edited = `function retryAll() { retry(); retry(); }\n${sample}\nconst more = 1;`;
    expect(checksumsOf(edited)).toEqual(expect.arrayContaining(checksumsOf(sample)));
  });

  test("other statements in the same function, and a twin under another condition", () => {
    const [before] = removals("function f() { if (a) { x(); } }");
    expect(removals("function f() { y(); if (b) { x(); } if (a) { z(); x(); } }").at(-1)).toBe(before);
  });

  test("any choice of mutators", () => {
    const { mutants } = collectSome(sample, { file: "src/cart.tsx", ...everything });
    for (const { name } of builtinMutators) {
      const own = mutants.filter(({ mutator }) => mutator === name).map(({ checksum }) => checksum);
      expect(collect(sample, { file: "src/cart.tsx", ...everything, ...only(name) }).checksums).toEqual(
        expect.arrayContaining(own),
      );
    }
  });

  test("a path whose accents are stored decomposed", () => {
    expect(collect("a()", { file: "e\u0301.ts" }).checksums).toEqual(
      collect("a()", { file: "\u00e9.ts" }).checksums,
    );
  });
});

describe("a checksum does not pass to another mutant", () => {
  test.each([
    ["function f() { x(); a = 1; x(); }", "function f() { a = 1; x(); }"],
    ["function f() { x(); x(); x(); }", "function f() { x(); x(); }"],
    ["function f() { if (a) x(); if (b) x(); }", "function f() { if (b) x(); }"],
    ["function f() { if (a) x(); }", "function f() { if (a); else x(); }"],
    ["function f() { x(); }", "function g() { x(); }"],
    ["class A { f() { x(); } }", "class B { f() { x(); } }"],
    ["x(); x(); x();", "x(); x();"],
  ])("from the first of %s to any of %s", (before, after) => {
    expect(removals(after)).not.toContain(removals(before)[0]);
  });

  test("in another file", () => {
    expect(collect("a()", { file: "b.ts" }).checksums).not.toEqual(collect("a()").checksums);
  });

  test("in the middle of a long run of twins", () => {
    const run = (count) => removals(`function f() { ${"x();".repeat(count)} }`);
    expect(new Set(run(100)).size).toBe(100);
    expect(run(99)).not.toContain(run(100)[50]);
  });
});
