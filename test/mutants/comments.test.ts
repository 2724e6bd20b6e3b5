import { expect, test } from "vitest";
import { collect, only } from "./support.ts";

/** The digits of `text` whose mutants are left. */
function digitsLeft(text) {
  const { mutants, warnings } = collect(text, { file: "a.tsx", ...only("number/increment") });
  expect(warnings).toEqual([]);
  return mutants.map(({ start }) => text[start]).join("");
}

test.each([
  ["f(1); // mutest-disable-next-line\n\n// why\nf(2);\nf(3);", "13"],
  ["/* mutest-disable-next-line number/* -- why */\r\nf(1);\r\nf(2);", "2"],
  ["// mutest-disable-next-line branch/if, literal/string\nf(1);", "1"],
  ["<a>\n{/* mutest-disable-next-line */}\n{1}\n{2}</a>", "2"],
  ["f(1);\n// mutest-disable\nf(2);\n// mutest-enable\nf(3);\n// mutest-disable\nf(4);", "13"],
  ["// mutest-disable\nf(1);\n// mutest-enable number/increment\nf(2);", "2"],
  ["// mutest-disable-func\n/** Doc. */\nexport function f(a = 1) { g(() => 2); }\nf(3);", "3"],
  ["// mutest-disable-func\nconst f = () => 1;\nf(2);", "2"],
  ["// mutest-disable-func\nfunction f(): void;\nfunction f() { g(1); }\nf(2);", "2"],
  ["class A {\n// mutest-disable-func\n@b() c() { f(1); }\nd() { f(2); } }", "2"],
  ["function f() { g(1);\n// mutest-disable-func\ng(2); }\nf(3);", "3"],
  ["f('// mutest-disable', `\n// mutest-disable\n`, <a>// mutest-disable</a>, 1);", "1"],
  ["// see mutest-disable\nf(1);", "1"],
  ["// Stryker disable next-line all\nf(1);\nf(2);", "2"],
  [
    "// Stryker disable all\nf(1);\n// Stryker restore next-line all\nf(2);\nf(3);\n// Stryker restore all\nf(4);",
    "24",
  ],
])("%j leaves %s", (text, left) => {
  expect(digitsLeft(text)).toBe(left);
});

test("the reason is kept", () => {
  const { ignored } = collect(
    "// mutest-disable-next-line -- a cache -- only\na();\n// Stryker disable all: slow\nb();",
  );
  expect(ignored.map(({ reason }) => reason)).toEqual([
    "Disabled by a comment: a cache -- only",
    "Disabled by a comment: slow",
  ]);
});

test("Stryker's names stand for their counterparts", () => {
  const { mutants } = collect(
    "// Stryker disable next-line EqualityOperator, stringliteral\nconst x = a < 'b';",
  );
  expect(mutants.map(({ mutator }) => mutator)).toEqual(["condition/true", "condition/false"]);
});

test("a comment inside a chain covers the link below it", () => {
  const { results } = collect(
    "x = a\n  // mutest-disable-next-line\n  .filter(b)\n  .some(c)",
    only("method/*"),
  );
  expect(results).toEqual([expect.stringContaining(".every(c)")]);
});

test("a text that is disabled under one name does not come back under another", () => {
  const text = "// mutest-disable-next-line statement/remove\nif (a) b();";
  const { results, ignored } = collect(text, only("branch/if", "statement/remove"));
  expect(results).toEqual([]);
  expect(ignored).not.toEqual([]);
});

test.each([
  [
    "// mutest-disable-next-line branch/iff",
    'a.ts:2: no mutator is named "branch/iff". Did you mean "branch/if"?',
  ],
  ["// mutest-disable-line", "a.ts:2: mutest-disable-line is not known"],
  ["// mutest-disable-func", "a.ts:2: mutest-disable-func is neither above a function nor inside one"],
])("%s is warned about, and disables nothing", (comment, warning) => {
  expect(collect(`\n${comment}\na();`)).toMatchObject({
    ignored: [],
    warnings: [expect.stringContaining(warning)],
  });
});

test("a comment above a case covers its body being emptied", () => {
  const text = "switch (a) {\n// mutest-disable-next-line\ncase b:\n  c();\n}";
  expect(collect(text, only("branch/case")).ignored).toHaveLength(1);
});
