import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { followRun } from "../../src/cli/so-far.ts";
import { createReporter } from "../../src/report/reporter.ts";
import { createLog } from "../../src/report/terminal/log.ts";
import { createTally } from "../../src/run/tally.ts";
import { runOn } from "../findings/support.ts";
import { tempProject } from "../support/project.ts";
import { captureOutput, mutantOf, optionsFor, resultOf, sampleResult, trickyResult } from "./support.ts";

const SCORE = "The mutation score is 0.500000 (2 passed, 2 failed, 1 skipped, total is 5)\n";

async function report(makeResult, options = {}, { from = ".", live = true, env = {} } = {}) {
  const root = tempProject({ "package.json": "{}", "src/keep": "" });
  const result = makeResult(root);
  const output = captureOutput();
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const reporter = createReporter(optionsFor(join(root, from), options));
  if (live) {
    reporter.onStart(result.mutants.length, result.sources);
    result.mutants.forEach(reporter.onVerdict);
  }
  await reporter.finish(result);
  reporter.close();
  return output;
}

test("pretty shows what went undetected, what went wrong, and a table", async () => {
  const { stdout, stderr } = await report(sampleResult);
  expect(stderr).toBe("");
  expect(stdout).toMatchInlineSnapshot(`
    "src/age.ts:2:16  branch/if  9895668d8b5cae18572d63ce1f5589a3  no coverage
    @@ -1,3 +1,3 @@
     export function group(age: number) {
    -  if (age < 0) throw new Error("negative");
    +  if (age < 0) {}
       return age >= 18 ? "adult" : "child";

    src/age.ts:3:14  expression/comparison  e02473b03fed5d73212afd7b09732896  survived
    @@ -2,3 +2,3 @@
       if (age < 0) throw new Error("negative");
    -  return age >= 18 ? "adult" : "child";
    +  return age > 18 ? "adult" : "child";
     }
    4 tests reached it and still passed:
      test/age.test.ts > group > adult
      test/age.test.ts > group > child
      test/age.test.ts > group > baby
      and 1 more

    src/sum.js:3:12  expression/comparison  a3a4c995afff532ea52b359703a285cf  error
      The exec step exited with 7.

    File         Score  Killed  Timeout  Survived  No coverage  Skipped  Ignored   Error
    src/age.ts   33.3%       1        0         1            1        1        0       0
    src/sum.js  100.0%       0        1         0            0        0        1       1
    Total        50.0%       1        1         1            1        1        1       1

    Flaky tests, which kill only by failing every time:
      test/clock.test.ts > ticks

    Tests that fail without any mutant, and were left out:
      test/net.test.ts > connects

    The run is incomplete. These files could not be mutated:
      src/broken.ts: It does not parse at 1:7.

    The run is incomplete: 1 mutant got no verdict.

    The mutation score is 0.500000 (2 passed, 2 failed, 1 skipped, total is 5)
    "
  `);
});

test("paths lead from the working folder", async () => {
  const { stdout } = await report(sampleResult, {}, { from: "src" });
  expect(stdout).toMatch(/^age\.ts:3:14 /m);
  expect(stdout).toContain("  ../test/age.test.ts > group > adult");
});

test("a workspace has a row for each package", async () => {
  const { stdout } = await report((root) => {
    const files = ["a/inner/x.ts", "a/x.ts", "a/y.ts", "ab/x.ts", "x.ts"];
    const sources = files.map((file) => ({ file, text: "1 < 2", encoding: "utf8" }));
    const mutants = sources.map((source, index) =>
      mutantOf(source, "<", "<=", index === 1 ? { status: "killed" } : {}),
    );
    const packages = [{ dir: "a", name: "@x/a" }, { dir: "a/inner", name: "inner" }, { dir: "ab" }];
    return resultOf(root, sources, mutants, { packages });
  });
  const rows = stdout.slice(stdout.indexOf("Package ")).split("\n\n")[0].split("\n").slice(1);
  expect(rows.map((row) => row.split(/ +/, 2).join(" "))).toEqual([
    "inner 0.0%",
    "@x/a 50.0%",
    "ab 0.0%",
    "(root) 0.0%",
    "Total 20.0%",
  ]);
});

test.each([true, false])("classic has a line for each mutant but the ignored (live: %s)", async (live) => {
  const { stdout } = await report(sampleResult, { format: "classic" }, { live });
  const words = [...stdout.matchAll(/^(\w+) "src\/\w+\.[jt]s" with checksum [0-9a-f]{32}$/gm)].map(
    ([, word]) => word,
  );
  expect(words).toEqual(["FAIL", "FAIL", "PASS", "SKIP", "UNKNOWN", "PASS"]);
  expect(stdout.match(/^--- src\/age.ts\n\+\+\+ src\/age.ts\n@@ -1,4 \+1,4 @@$/gm)).toHaveLength(2);
  expect(stdout).toContain("src/broken.ts: It does not parse");
  expect(stdout.endsWith(SCORE)).toBe(true);
});

test("annotations name files from the top of the repository", async () => {
  const { stdout } = await report(
    (root) => {
      mkdirSync(join(root, "../.git"));
      return sampleResult(root);
    },
    { format: "github" },
  );
  expect(stdout.match(/^::.*?(?=::)/gm)).toEqual([
    "::error file=project/src/broken.ts,title=File could not be mutated",
    "::warning file=project/src/age.ts,line=3,endLine=3,col=14,endColumn=16,title=expression/comparison%3A survived",
    "::warning file=project/src/age.ts,line=2,endLine=2,col=16,endColumn=44,title=branch/if%3A no coverage",
    "::error file=project/src/sum.js,line=3,endLine=3,col=12,endColumn=13,title=expression/comparison%3A error",
  ]);
  expect(stdout).toContain("::`>=` became `>`%0A4 tests reached it and still passed:%0A");
  expect(stdout).toContain(
    "where `age` equals `18`.%0AExtend project/test/age.test.ts.%0Amutest show e02473b0",
  );
  expect(stdout.endsWith(SCORE)).toBe(true);
});

test.each([
  [{ format: "pretty" }, 0],
  [{ format: "summary" }, 0],
  [{ format: "jsonl" }, 0],
  [{ format: "classic" }, 0],
  [{ markdown: "-" }, 0],
  [{ format: "github" }, 3],
])("users' text gives no command to a terminal or a CI log: %o", async (options, annotations) => {
  const { stdout, stderr } = await report(trickyResult, options);
  const lines = (stdout + stderr).split("\n");
  // The summary and jsonl show only the line of the edit.
  expect(stdout).toContain(/summary|jsonl/.test(options.format) ? "::error::x" : "::error::from the source");
  expect(lines.join("")).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(lines.filter((line) => /^\s*::|##\[/.test(line))).toEqual(
    Array(annotations).fill(expect.stringMatching(/^::(warning|error) file=/)),
  );
});

test("one annotation of each finding comes before the other mutants' annotations", async () => {
  const { sources, mutants } = runOn('x = ["a", "b"]; // survived literal/string\nf(); // survived');
  const { stdout } = await report((root) => resultOf(root, sources, mutants), { format: "github" });
  expect(stdout.match(/(?<=^::warning .*?,)line=\d+(?=,)|(?<=^::warning .*)No test checks/gm)).toEqual([
    "line=2",
    "No test checks",
    "line=1",
    "No test checks",
    "line=1",
  ]);
});

test.each([true, false])("jsonl, version 1 (live: %s)", async (live) => {
  const withReason = (root) => {
    const result = sampleResult(root);
    result.mutants[1].reason = "No value tells the two apart.";
    return result;
  };
  const { stdout } = await report(withReason, { format: "jsonl", minScore: 0.8 }, { live });
  await expect(stdout).toMatchFileSnapshot("../frozen/lines-v1.jsonl");
});

test("jsonl's escapes decode to the user's text", async () => {
  const { stdout } = await report(trickyResult, { format: "jsonl" });
  expect(JSON.parse(stdout.split("\n")[0]).tests).toEqual(trickyResult().flakyTests);
});

test("a stopped run shows the verdicts that --verify holds back, and each only once", async () => {
  const root = tempProject({ "package.json": "{}" });
  const { sources, mutants } = sampleResult(root);
  const output = captureOutput();
  const options = optionsFor(root, { format: "classic", quiet: true });
  const reporter = createReporter(options);
  const { hooks, save } = followRun(options, reporter);
  const tally = createTally({ ignored: [], sources }, hooks, 1);
  tally.begin(mutants, [{ mutants }]);
  for (const mutant of mutants.slice(0, 2)) tally.add(mutant, mutant, "warm");
  expect(output.stdout.match(/^FAIL/gm)).toHaveLength(1);
  await reporter.stopped(...save());
  expect(new Set(output.stdout.match(/^FAIL.*/gm)).size).toBe(2);
  expect(output.stdout.match(/^FAIL/gm)).toHaveLength(2);
  expect(output.stderr).toMatch(/^Stopped after 2 of 7 mutants.\nNo verdict of this run is in the cache/);
});

test("an annotation's file and message decode to the user's text", async () => {
  const { stdout } = await report(trickyResult, { format: "github" });
  const [, file, message] = /^::warning file=([^,:]*),.*?::(.*)$/m.exec(stdout);
  expect(decodeURIComponent(file)).toBe(trickyResult().sources[0].file);
  expect(decodeURIComponent(message)).toContain("| %0A ::error::x");
});

test.each(["pretty", "classic", "github"])(
  "a report to - has standard output to itself (%s)",
  async (format) => {
    const { stdout, stderr } = await report(sampleResult, { format, json: "-", minScore: 0.9 });
    expect(Object.keys(JSON.parse(stdout).files)).toEqual(["src/age.ts", "src/sum.js"]);
    expect(stderr.endsWith(`The score, 50.0%, is below --min-score 90%.\n${SCORE}`)).toBe(true);
  },
);

test.each([
  [{ FORCE_COLOR: "1", NO_COLOR: "" }, true],
  [{ FORCE_COLOR: "1", NO_COLOR: "1" }, false],
  [{ FORCE_COLOR: "0", NO_COLOR: "" }, false],
])("colour with %o: %s", async (env, coloured) => {
  const { stdout } = await report(sampleResult, {}, { env });
  expect(stdout.includes("\x1b[31m")).toBe(coloured);
});

test.each([
  [{ quiet: true }, "warning: warn\n"],
  [{}, "warning: warn\ninfo\n"],
  [{ verbose: true }, "warning: warn\ninfo\nverbose\n"],
  [{ debug: true }, "warning: warn\ninfo\nverbose\ndebug: debug\n"],
])("the log with %o", (options, expected) => {
  const output = captureOutput();
  const log = createLog(options);
  for (const level of ["warn", "info", "verbose", "debug"]) log[level](`\x1b[31m${level}`);
  expect(output).toEqual({ stdout: "", stderr: expected });
});
