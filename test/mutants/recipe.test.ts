// What goes into a checksum of version 1, part by part. No built-in mutator is used, so none can change these.
import { createHash } from "node:crypto";
import { ts } from "ts-morph";
import { describe, expect, test } from "vitest";
import { addChecksums } from "../../src/mutants/checksum.ts";
import { declarationNames, isInFunctionMatching } from "../../src/mutants/names.ts";
import { tokenize } from "../../src/mutants/tokens.ts";

const md5 = (parts) => createHash("md5").update(JSON.stringify(parts)).digest("hex");
const words = (text) => text.split(" ").filter(Boolean);
const parse = (text) => ts.createSourceFile("a.tsx", text, ts.ScriptTarget.Latest, true);
const numbered = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => `n${from + index}`);

/** The innermost node at each `X` of a text. */
function marksIn(tree) {
  const at = (node, offset) =>
    node.forEachChild((child) =>
      child.getStart() <= offset && offset < child.end ? at(child, offset) : undefined,
    ) ?? node;
  return [...tree.text.matchAll(/X/g)].map(({ index }) => ({
    node: at(tree, index),
    start: index,
    end: index + 1,
  }));
}

/** The checksums of turning each `X` into `Y`, or of other edits there. */
function checksums(text, { file = "a.tsx", change = (edits) => edits } = {}) {
  const tree = parse(text);
  const edits = marksIn(tree).map((mark) => ({ ...mark, mutator: "m", text: "Y" }));
  return addChecksums(file, tokenize(tree).tokens, change(edits)).map(({ checksum }) => checksum);
}

function recipe({ file = "a.tsx", names = "", from = "X", to = "Y", before = "", after = "", guard }) {
  const guarding = guard ? [guard[0], words(guard[1])] : [];
  return md5([1, file, words(names), "m", words(from), words(to), words(before), words(after), guarding]);
}

describe("a checksum", () => {
  test.each([
    ["X", {}],
    ["a; b + X - c; d", { before: "b +", after: "- c" }],
    [
      `[${numbered(1, 9)}, X, ${numbered(1, 9)}]`,
      { before: numbered(2, 9).join(" "), after: numbered(1, 8).join(" ") },
    ],
    ["f({}, a, X, b, {}, c)", { before: "a", after: "b" }],
    ["f(() => { a }, X)", {}],
    ["f(a, X, () => { b })", { before: "f a", after: "= >" }],
    ["function f() { a; X; b }", { names: "f" }],
    ["class A { b = 1; c = X; d = 1 }", { names: "c A", before: "c =" }],
    ["f({ a: 1, b: X, c: 1 })", { names: "b", before: "b :" }],
    ["enum A { b, c = X, d }", { names: "c A", before: "c =" }],
    ["switch (a) { case 1: b; case X: case 2: }", {}],
    ["if (X) a", { before: "if", after: "a" }],
    ["if (a > b) { X }", { guard: ["if", "a > b"] }],
    ["if (a) {} else { X }", { guard: ["else", "a"] }],
    ["if (a) { if (b) { X } }", { guard: ["if", "b"] }],
    ["if (a) { f(() => { X }) }", {}],
    [`if (${numbered(1, 33)}) { X }`, { guard: ["if", numbered(1, 32).join(" ")] }],
    ["switch (a) { case b: X }", { guard: ["case", "case b :"] }],
    ["for (a of b) { X }", { guard: ["loop", "for a of b"] }],
    ["while (X) {}", { before: "while" }],
    ["a: while (X) {}", { before: "a : while" }],
    ["while (a) b: X", { before: "while a b :", guard: ["loop", "while a"] }],
    ["try {} catch (a) { X }", { guard: ["catch", "catch a"] }],
    ["a+bXc+d", { from: "bXc", to: "bYc", before: "a +", after: "+ d" }],
  ])("of %s", (text, parts) => {
    expect(checksums(text)).toEqual([recipe(parts)]);
  });

  test("has the path with composed accents", () => {
    expect(checksums("X", { file: "e\u0301.ts" })).toEqual([recipe({ file: "\u00e9.ts" })]);
  });

  test("of an edit to a case keeps to that case", () => {
    const change = ([edit]) => [{ ...edit, node: edit.node.parent }];
    expect(checksums("switch (a) { case 1: case X: case 2: }", { change })).toEqual([
      recipe({ before: "case", after: ":" }),
    ]);
  });

  test("has the replacement as tokens", () => {
    const change = ([edit]) => [{ ...edit, text: "f('a', 0x1)" }];
    expect(checksums("X", { change })).toEqual([recipe({ to: 'f "a 1' })]);
  });

  test("has the whole of a long span", () => {
    const text = `X(${numbered(1, 40)})`;
    const change = ([edit]) => [{ ...edit, end: text.length }];
    expect(checksums(text, { change })).toEqual([recipe({ from: `X ${numbered(1, 40).join(" ")}` })]);
  });

  test.each([
    ["start", 0, { after: "X" }],
    ["end", 1, { before: "X" }],
  ])("of an insertion at the %s of the file", (_, at, parts) => {
    const change = ([edit]) => [{ ...edit, start: at, end: at }];
    expect(checksums("X", { change })).toEqual([recipe({ from: "", ...parts })]);
  });

  test("of a twin adds 16 tokens on each side, within its named function or top-level statement", () => {
    const twin = (names, before, after) => md5([recipe({ names }), [words(before), words(after)]]);
    expect(checksums("a; { X; b; X }; c")).toEqual([twin("", "{", "b X }"), twin("", "{ X b", "}")]);
    expect(checksums("{ a; function f() { X; g(() => { X }) } }")).toEqual([
      twin("f", "function f {", "g = > { X } }"),
      twin("f", "function f { X g = > {", "} }"),
    ]);
    const between = numbered(1, 17);
    expect(checksums(`{ X; ${between}; X }`)).toEqual([
      twin("", "{", between.slice(0, 16).join(" ")),
      twin("", between.slice(1).join(" "), "}"),
    ]);
  });

  test("of twins at the root of the tree differs too", () => {
    const change = (edits) => edits.map((edit) => ({ ...edit, node: edit.node.getSourceFile() }));
    expect(new Set(checksums("{ X } { X }", { change })).size).toBe(2);
  });

  test("of twins that are still alike adds the whole scope, their order in the file and their number", () => {
    const alike = md5([recipe({}), [["{"], ["}"]]]);
    const last = (ordinal) => md5([alike, md5(["{", "X", "}"]), ordinal, 3]);
    const change = ([a, b, c]) => [b, c, a];
    expect(checksums("{ X } { X } { X }", { change })).toEqual([1, 2, 0].map(last));
    expect(new Set(checksums("{ X } { X } { a; X } { a; X }")).size).toBe(4);
  });
});

describe("names", () => {
  const markOf = (text) => marksIn(parse(text))[0].node;

  test.each([
    ["namespace A { class B { constructor() { X } } }", "constructor B A"],
    ["const a = function b() { X }", "b a"],
    ["const a = (() => X) as B", "a"],
    ["const { a } = X", ""],
    ["export default function () { X }", "default"],
    ["export default () => X", "default"],
    ["export default class { #a() { X } }", "#a"],
    ["a.b.last = () => X", "last"],
    ["f(() => X)", ""],
    ["f({ 'a-b': { 1: X } })", "1 a-b"],
    ["f({ ['a']: { [b.c]() { X } } })", "b.c a"],
  ])("around the mark in %s", (text, names) => {
    expect(declarationNames(markOf(text))).toEqual(words(names));
  });

  test.each([
    ["function keep() { f(() => X) }", true],
    ["const keep = () => X", true],
    ["function upkeep() { X }", true],
    ["const keep = X", false],
    ["class keep { other() { X } }", false],
    ["f(() => X)", false],
  ])("whether the mark in %s is in a function that matches", (text, matches) => {
    expect(isInFunctionMatching(markOf(text), /keep/)).toBe(matches);
  });
});

describe("tokens", () => {
  test.each([
    ["f(a, ...b); é$1 >= 2", "f a ... b é$1 > = 2"],
    [
      "0XAB, 0b11, 0o17, 1_000, 10., .50, 1.2_5, 1E+10, 1e-10, 1e10, 1_0n, 0XAn",
      "171 3 15 1000 10 0.5 1.25 10000000000 1e-10 10000000000 10n 0xan",
    ],
    ["'a', \"//\", `b${c}d`", '"a "// "b c "d'],
    ["x = { 'a_$1': 'b', 'c-d': 1 }", 'x = { a_$1 : "b "c-d : 1 }'],
    ["'a\\r\\nb\\rc'", '"a\nb\nc'],
    ["/ba/mig, /ba\\/dc/, /b/", "/ba/gim /ba\\/dc/ /b/"],
    ['<a>it\'s //  so{" "}</a>', "< a > it's // so < / a >"],
    ["type A = | B | C; type D = & E & F; type G = H | I", "type A = B | C type D = E & F type G = H | I"],
  ])("of %s", (text, expected) => {
    expect(tokenize(parse(text)).tokens.map((token) => token.text)).toEqual(words(expected));
  });

  test("have their places, and comments are apart", () => {
    const text = "#!/bin/env node\n'a' /* b\n */ + <i>c dd</i> /**/ // e\nf";
    const { tokens, comments } = tokenize(parse(text));
    const slices = (list) => list.map(({ start, end }) => text.slice(start, end));
    expect(slices(tokens)).toEqual(words("'a' + < i > c dd < / i > f"));
    expect(slices(comments)).toEqual(["#!/bin/env node", "/* b\n */", "/**/", "// e"]);
  });
});
