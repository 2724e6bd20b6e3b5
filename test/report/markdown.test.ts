import { expect, test } from "vitest";
import { markdownReport } from "../../src/report/files/markdown.ts";
import { mutantOf, resultOf, sampleResult, textOf, trickyResult } from "./support.ts";

test("the score, the caveats, a table and each mutant that needs a look", () => {
  expect(textOf(markdownReport(sampleResult("/"), { minScore: 0.8 }))).toMatchInlineSnapshot(`
    "## Mutation score: 50.0%

    **The score, 50.0%, is below --min-score 80%.**

    Flaky tests, which kill only by failing every time:

    - \`test/clock.test.ts > ticks\`

    Tests that fail without any mutant, and were left out:

    - \`test/net.test.ts > connects\`

    The run is incomplete. These files could not be mutated:

    - \`src/broken.ts: It does not parse at 1:7.\`

    The run is incomplete: 1 mutant got no verdict.

    | File | Score | Killed | Timeout | Survived | No coverage | Skipped | Ignored | Error |
    | --- | --: | --: | --: | --: | --: | --: | --: | --: |
    | \`src/age.ts\` | 33.3% | 1 | 0 | 1 | 1 | 1 | 0 | 0 |
    | \`src/sum.js\` | 100.0% | 0 | 1 | 0 | 0 | 0 | 1 | 1 |
    | **Total** | 50.0% | 1 | 1 | 1 | 1 | 1 | 1 | 1 |

    ### Findings

    1. \`src/age.ts:3:14\`: No test checks the boundary, where \`age\` equals \`18\`. Extend \`test/age.test.ts\`. (1 survived: \`e02473b0\`)
    1. \`src/age.ts:2:16\`: No test makes <code>age &#60; 0</code> true. Extend \`test/age.test.ts\`. (1 unreached: \`9895668d\`)

    ### Mutants

    #### \`src/sum.js:3:12\` error

    \`expression/comparison\`, checksum \`a3a4c995afff532ea52b359703a285cf\`

    \`\`\`diff
    @@ -2,3 +2,3 @@
       let total = 0;
    -  while (n > 0) {
    +  while (n >= 0) {
         total += n--;
    \`\`\`

    \`The exec step exited with 7.\`

    #### \`src/age.ts:3:14\` survived

    \`expression/comparison\`, checksum \`e02473b03fed5d73212afd7b09732896\`

    \`\`\`diff
    @@ -2,3 +2,3 @@
       if (age < 0) throw new Error("negative");
    -  return age >= 18 ? "adult" : "child";
    +  return age > 18 ? "adult" : "child";
     }
    \`\`\`

    4 tests reached it and still passed:

    - \`test/age.test.ts > group > adult\`
    - \`test/age.test.ts > group > child\`
    - \`test/age.test.ts > group > baby\`
    - and 1 more

    #### \`src/age.ts:2:16\` no coverage

    \`branch/if\`, checksum \`9895668d8b5cae18572d63ce1f5589a3\`

    \`\`\`diff
    @@ -1,3 +1,3 @@
     export function group(age: number) {
    -  if (age < 0) throw new Error("negative");
    +  if (age < 0) {}
       return age >= 18 ? "adult" : "child";
    \`\`\`

    No test reaches it.

    The mutation score is 0.500000 (2 passed, 2 failed, 1 skipped, total is 5)
    "
  `);
});

test("a large run fits in a GitHub comment, and counts what it leaves out", () => {
  const sources = Array.from({ length: 2000 }, (_, index) => ({
    file: `src/😀${index}.ts`,
    text: "1 < 2 // 😀\n",
  }));
  const tests = sources.map(({ file }) => ({ file, name: "|".repeat(500) }));
  const mutants = sources.map((source) => mutantOf(source, "<", "<="));
  const problems = sources.map(({ file }) => ({ file, message: "x".repeat(5000) }));
  const result = resultOf("/", sources, mutants, { flakyTests: tests, skippedTests: tests, problems });
  const text = textOf(markdownReport(result, {}));
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(12_000);
  const shown = text.match(/^#### /gm).length;
  expect(shown).toBeGreaterThan(10);
  expect(text).toContain(`${2000 - shown} more mutants did not fit`);
  expect(text).toMatch(/total is 2000\)\n$/);
});

test("users' text stays inside code", () => {
  const text = textOf(markdownReport(trickyResult("/"), {}));
  const prose = text
    .replace(/^(`{3,})diff\n[^]*?^ {0,3}\1`*$/gm, "")
    .replace(/<code>[^<`|[\]*_]*<\/code>/g, "")
    .replace(/`[^`|\n]+`/g, "");
  expect(prose).not.toMatch(/[<`@[]|::|script/);
  const rows = text.split("\n").filter((line) => line.startsWith("|"));
  expect(rows.map((row) => row.split("|").length)).toEqual([9, 9, 9]);
  expect(rows[2].replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(code))).toContain(
    trickyResult().sources[0].file,
  );
});
