import { stripVTControlCharacters } from "node:util";
import picocolors from "picocolors";
import { expect, test } from "vitest";
import { findingsOf } from "../../src/report/findings/findings.ts";
import { createView } from "../../src/report/parts/view.ts";
import { summaryLines } from "../../src/report/terminal/summary.ts";
import { mutantsOf, runOn, sourceOf } from "../findings/support.ts";
import { resultOf, sampleResult } from "./support.ts";

function summary(result, { all = false, colour = false } = {}) {
  const view = createView("/", "/", result.sources, picocolors.createColors(colour));
  return summaryLines(result, findingsOf(result), view, { width: 80, all }).join("\n");
}

function frame(text, mutator) {
  const source = sourceOf(text);
  const view = createView("/", "/", [source], picocolors.createColors(false));
  return view.frame(mutantsOf(source, mutator)[0], 60);
}

test("the findings, the errors, the files and the verdicts", () => {
  const result = sampleResult("/");
  result.mutants[1].reason = "No test gives this condition a value that tells the two apart.";
  expect(summary(result)).toMatchInlineSnapshot(`
    "src/age.ts:3:14  1 survived  e02473b0
      3 | return age >= 18 ? "adult" : "child";
        |            ^^ replaced with >
      No test checks the boundary, where \`age\` equals \`18\`. No test gives this
      condition a value that tells the two apart. Extend test/age.test.ts.

    src/age.ts:2:16  1 unreached  9895668d
      2 | if (age < 0) throw new Error("negative");
        |              ^^^^^^^^^^^^^^^^^^^^^^^^^^^^ replaced with {}
      No test makes \`age < 0\` true. Extend test/age.test.ts.

    2 findings, from 2 undetected mutants.

    src/sum.js:3:12  expression/comparison  a3a4c995afff532ea52b359703a285cf  error
      The exec step exited with 7.

    File         Score  Undetected
    src/age.ts   33.3%           2
    src/sum.js  100.0%           0

    Score 50.0%: 1 killed, 1 timeout, 1 survived, 1 no coverage, 1 skipped,
    1 ignored, 1 error."
  `);
  expect(summary(result, { colour: true })).toContain("\x1b[31m");
  expect(stripVTControlCharacters(summary(result, { colour: true }))).toBe(summary(result));
});

test("a reason that holds for one gap of several says for which", () => {
  const { sources, mutants } = runOn("f(a + b, c * d); // survived arithmetic/");
  mutants.at(-1).reason = "It never differs.";
  expect(summary(resultOf("/", sources, mutants)).replace(/\s+/g, " ")).toContain(
    "is not 1. For the second: It never differs.",
  );
});

test("a large run fits two screens, and says how to see the rest", () => {
  const runs = Array.from({ length: 30 }, (_, index) =>
    runOn("f(); // survived\ng(); // survived", `src/${index}.ts`),
  );
  const result = resultOf(
    "/",
    runs.flatMap((run) => run.sources),
    runs.flatMap((run) => run.mutants),
  );
  const top = summary(result);
  const shown = top.match(/^src\/\d+\.ts:/gm).length;
  expect(top.split("\n").length).toBeLessThanOrEqual(44);
  expect(shown).toBeGreaterThan(3);
  expect(top).toContain(
    `The top ${shown} of 60 findings, from 60 undetected mutants. To see all: mutest show`,
  );
  expect(top).toContain("and 26 more");
  const all = summary(result, { all: true });
  expect(all.match(/^src\/\d+\.ts:/gm)).toHaveLength(60);
  expect(all.match(/^src\/\d+\.ts /gm)).toHaveLength(30);
});

test.each([
  [
    "\t\tif (a >= b) f();",
    "expression/comparison",
    ["  1 | if (a >= b) f();", "    |       ^^ replaced with >"],
  ],
  ['f("日本語", !ok);', "expression/not", ['  1 | f("日本語", !ok);', "    |             ^ removed"]],
  ["for (x of xs) {\r\n  f(x);\r\n}", "loop/once", ["  2 | f(x);", "    |      ^ inserted break;"]],
  [
    "  if (a) {\n    f();\n    g();\n  }",
    "branch/if",
    ["  1 | if (a) {", "  2 |   f();", "    | ^ up to line 4: replaced with {}"],
  ],
  [
    `f(${"first, ".repeat(20)}a + b);`,
    "arithmetic/operator",
    [
      "  1 | …st, first, first, first, first, first, first, a + b);",
      `    | ${" ".repeat(33)}replaced with - ^`,
    ],
  ],
])("the frame of %j", (text, mutator, expected) => {
  expect(frame(text, mutator)).toEqual(expected);
});
