import { expect, test } from "vitest";
import { builtinMutators } from "../../mutators/index.ts";
import { examples } from "../../scripts/mutants/examples.ts";
import { findingsOf } from "../../src/report/findings/findings.ts";
import { gapsText } from "../../src/report/parts/finding.ts";
import { mutantsOf, sourceOf } from "./support.ts";

/** What is said of each mutant that a mutator makes of the code, if it alone is undetected. */
function sentences(code, mutator, status = "survived", extra = {}) {
  const source = sourceOf(code);
  return mutantsOf(source, mutator).map((mutant) =>
    gapsText(findingsOf({ sources: [source], mutants: [{ ...mutant, status, ...extra }] })[0]),
  );
}

test("every built-in mutator has a sentence of its own", async () => {
  const said = builtinMutators.flatMap(({ name }) =>
    examples[name].flatMap((code) => sentences(code, name).map((text) => `${name}: ${text}`)),
  );
  expect(new Set(said.map((line) => line.split(":")[0])).size).toBe(builtinMutators.length);
  expect(said.filter((line) => !line.includes(": No test checks "))).toEqual([]);
  await expect(`${said.join("\n")}\n`).toMatchFileSnapshot("sentences.txt");
});

test.each([
  [
    "function/body",
    'app.get("/users", (req) => { f(); });',
    'what the callback of `app.get("/users")` does or returns',
  ],
  ["function/body", "x = <a onClick={() => f()} />", "what the function in `onClick` does or returns"],
  [
    "function/body",
    "class Cart { constructor() { f(); } }",
    "what the constructor of `Cart` does or returns",
  ],
  ["branch/if", "if (a) if (b) f();", "what happens when `a` is true"],
  ["branch/else", "if (a) f(); else for (;;) if (b) break;", "what happens when `a` is false"],
  ["loop/body", "for (const a of as) for (const b of bs) f();", "what the loop over `as` does"],
  ["statement/remove", "total = 0", "a case that needs `total` to be set to `0` here"],
  ["literal/string", 'if (role === "admin") f();', 'a case where `role` is `"admin"`'],
  ["literal/string", 'switch (role) { case "admin": f(); }', 'a case where `role` is `"admin"`'],
  ["literal/string", 'x = name ?? "Guest";', 'the text `"Guest"`, the fallback for `name`'],
  ["literal/string", 'x = ok ? a : "no";', 'the text `"no"`, for when `ok` is false'],
  ["literal/string", 'db.table(t).orderBy("id");', 'the text `"id"` passed to `.orderBy`'],
  ["literal/boolean", "function isOpen() { return true; }", "the value `true` that `isOpen` returns"],
  ["regex/quantifier", "new RegExp('\\\\d+')", "a text in which the pattern's `\\d` is repeated"],
  ["regex/quantifier", "/(a|b)*/", "a text in which the pattern's `(a|b)` is missing or repeated"],
  ["regex/anchor", "/\\b\\d/", "`/\\b\\d/` on a text that only its `\\b` rejects"],
])("%s in %s", (mutator, code, expected) => {
  expect(sentences(code, mutator)[0]).toBe(`No test checks ${expected}.`);
});

test("the last operand may be a value or an effect, and no condition", () => {
  const last = (code) => sentences(code, "expression/remove").at(-1);
  expect(last("x = <p>{isNew && <Badge size={1} />}</p>")).toBe("No test checks that `<Badge>` is rendered.");
  expect(last("isNew && notify();")).toBe("No test checks the effect of `notify()`.");
  expect(last("x = list || [];")).toBe("No test checks the value `[]`, the fallback for `list`.");
});

test("a custom mutator's edit is spelt out", () => {
  expect(sentences("x = a + b", "arithmetic/operator", "survived", { mutator: "money/round" })).toEqual([
    "No test notices when `a + b` becomes `a - b`.",
  ]);
});

test.each([
  ['function f() { const a = g(); h("x"); }', "No test calls `f`."],
  ['function f() { for (const a of g("x")?.list) h(a); }', "No test calls `f`."],
  ['if (a) g("x");', "No test makes `a` true."],
  ['if (a) g(); else { g("x"); }', "No test makes `a` false."],
  ['y = a ? b : "x";', "No test makes `a` false."],
  ['y = a ?? "x";', "No test makes `a` null or undefined."],
  ['y ||= "x";', "No test makes `y` false."],
  ['switch (a) { case 1: g("x"); }', "No test reaches `case 1`."],
  ['try { load(); } catch { g("x"); }', "No test makes the `try` block throw: `load()`."],
  ['for (const a of list) g("x");', "No test enters the loop over `list`."],
  ['function f(a = "x") {}', "No test leaves out `a`."],
  // In these the tests may well call `f`, so the sentence must not deny it.
  ['function f() { if (a) return; g("x"); }', 'No test gets as far as `g("x")`.'],
  ['function f() { a?.g("x"); }', 'No test reaches `"x"`.'],
  ['function f() { class A { name = "x"; } }', 'No test reaches `"x"`.'],
  ['function f() { for (; a; g("x")); }', 'No test reaches `"x"`.'],
])("unreached: %s", (code, expected) => {
  expect(sentences(code, "literal/string", "no-coverage")).toEqual([expected]);
});
