import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { initRepo } from "../support/git.ts";
import { mutest, writeFiles } from "../support/project.ts";
import { comparisonsOnly, smallProject, source } from "../support/small-project.ts";

const linesOf = ({ stdout }) => stdout.split("\n").map((line) => JSON.parse(line));

test("the loop of a script: list the survivors, write a test, retest one", async () => {
  const dir = smallProject({}, { "mutest.config.json": '{ "thresholds": { "src/**": "60%" } }' });
  expect(await mutest(dir, ["show"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("no earlier run"),
  });

  const first = await mutest(dir, [...comparisonsOnly, "--format", "jsonl"]);
  const [survivor, score] = linesOf(first);
  expect(survivor).toMatchObject({
    file: "src/a.js",
    gap: "No test checks the boundary, where `total` equals `50`.",
    testFile: "test/a.test.js",
  });
  expect(score).toMatchObject({
    score: 0.5,
    missedThresholds: [{ name: "src/**", score: 0.5, minScore: 0.6 }],
  });
  expect(first.stderr).toContain("The score of src/**, 50.0%, is below its threshold of 60%.");
  expect(first.exitCode).toBe(1);
  expect(linesOf(await mutest(dir, ["show", "--format", "jsonl"]))).toEqual([survivor]);

  writeFiles(dir, {
    "test/b.test.js":
      'require("node:test")("50", () => require("node:assert").ok(require("../src/a.js").shipsFree(50)));',
  });
  const second = await mutest(dir, ["--only", survivor.checksum, "--no-typecheck", "--format", "jsonl"]);
  expect(linesOf(second)).toMatchObject([{ type: "score", score: 1 }]);
  expect(second.exitCode).toBe(0);
  expect(await mutest(dir, ["show"])).toMatchObject({
    stdout: "",
    stderr: "The last run left no mutant undetected.",
  });
});

test("uncommitted code comes first, and show follows the code as it moves", async () => {
  const dir = initRepo(smallProject());
  const edited = `${source}exports.isOld = (age) => age > 80;\n`;
  writeFiles(dir, { "src/a.js": edited });
  const headings = ({ stdout }) => stdout.match(/^src\/a\.js:\d+|in changed code/gm);

  const run = await mutest(dir, [...comparisonsOnly, "--exec", "exit 1", "--format", "summary"]);
  expect(headings(run)).toEqual(["src/a.js:3", "in changed code", "src/a.js:1", "src/a.js:2"]);
  expect(run.stdout).toContain("Extend test/a.test.js.");

  writeFiles(dir, { "src/a.js": `\n${edited.replace(/.*shipsFree.*\n/, "")}` });
  const shown = await mutest(dir, ["show"]);
  expect(headings(shown)).toEqual(["src/a.js:3", "in changed code", "src/a.js:2"]);
  expect(shown.stderr).toMatch(/code of 1 file has changed[^]*Not showing 1 mutant/);
});

/** Stops a run in which the first mutant has survived, while the tests wait on the second. */
async function stopMidway(flags) {
  const dir = smallProject(
    {},
    {
      "check.js": `const { shipsFree } = require("./src/a.js");
        require("./src/a.js").isAdult(30);
        if (!shipsFree(50)) {
          const fs = require("node:fs");
          if (fs.existsSync(process.env.MARK)) process.exit(1);
          fs.writeFileSync(process.env.MARK, "");
          setTimeout(() => {}, 200_000);
        }`,
    },
  );
  const env = { MARK: join(dirname(dir), "mark") };
  const args = [
    ...comparisonsOnly,
    "src",
    "--test-command",
    "node check.js",
    "--exec-timeout",
    "100",
    "--allow-write",
    env.MARK,
    ...flags,
  ];
  const running = mutest(dir, args, { env });
  await vi.waitUntil(() => existsSync(env.MARK), { timeout: 60_000 });
  running.kill("SIGINT");
  return { dir, stopped: await running, again: () => mutest(dir, args, { env }) };
}

test("Ctrl-C prints the findings so far, and the same command resumes", async () => {
  const { dir, stopped, again } = await stopMidway(["--format", "summary", "--json", "out.json"]);
  expect(stopped.exitCode).toBe(130);
  expect(stopped.stdout).toContain("No test checks the boundary, where `age` equals `18`.");
  expect(stopped.stdout).not.toMatch(/score/i);
  expect(stopped.stderr).toMatch(/Stopped after 1 of 2 mutants\.\nThe same command resumes/);
  expect(existsSync(join(dir, "out.json"))).toBe(false);
  expect((await mutest(dir, ["show"])).stdout).toContain("`age` equals `18`");
  expect((await again()).stderr).toContain("1 of the verdicts came from the cache.");
});

test("without the cache, Ctrl-C promises nothing", async () => {
  const { stopped } = await stopMidway(["--no-cache", "--format", "jsonl"]);
  expect(linesOf(stopped)).toMatchObject([
    { status: "survived" },
    { type: "stopped", done: 1, total: 2, resumes: false },
  ]);
  expect(stopped.stderr).toContain("starts over");
  expect(stopped.stderr).not.toContain("resumes");
});
