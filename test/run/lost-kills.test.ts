import { copyFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { broadTest } from "../support/breadth.ts";
import { git, initRepo } from "../support/git.ts";
import { mutest, mutestReport, tempProject, writeFiles } from "../support/project.ts";

const flags = ["--disable", "*", "--enable", "expression/comparison", "--no-typecheck"];
const names = ["a", "b", "c"];
const source = `exports.isOld = (age) => age >= 18;
exports.isFree = (total) => total >= 50;
exports.isLate = (days) => days >= 3;
`;
const checks = ["isOld(18)", "isFree(50)", "isLate(100)"];
const testOf = (name, lines) => `const { test } = require("node:test");
const { ok } = require("../test/helper.js");
const { isOld, isFree, isLate } = require("../src/${name}.js");
${lines.join("\n")}
`;
const lineOf = (check) => `test("${check}", () => ok(${check}));`;
const helper = (body) => `exports.ok = (value) => { ${body} };\n`;

const committed = () =>
  initRepo(
    tempProject({
      "package.json": JSON.stringify({ scripts: { test: "node --test test/*.test.js" } }),
      "test/helper.js": helper('require("node:assert").ok(value);'),
      ...Object.fromEntries(
        names.flatMap((name) => [
          [`src/${name}.js`, source],
          [`test/${name}.test.js`, testOf(name, checks.map(lineOf))],
        ]),
      ),
    }),
  );

const lostIn = ({ report }) => report.config.mutest.lostKills.map(({ checksum }) => checksum).sort();
const killedIn = ({ mutants }) => mutants.flatMap(({ id, status }) => (status === "Killed" ? id : []));

test("a deleted test file fails the gate without the base's results, and again from the cache", async () => {
  const dir = committed();
  git(dir, "rm", "test/b.test.js");
  const args = [...flags, "--since", "main", "--min-score", "0"];

  const first = await mutestReport(dir, [...args, "--markdown", "-"]);
  expect(first.mutants.map(({ file, status }) => [file, status])).toEqual([
    ["src/b.js", "NoCoverage"],
    ["src/b.js", "NoCoverage"],
  ]);
  expect([first.exitCode, first.stderr]).toEqual([1, expect.stringContaining("The change has lost 2 kills")]);
  expect(first.stdout).toMatch(
    /src\/b.js:1:26 \w{8} was killed by test\/b.test.js > isOld\(18\)[^]*the 1 source that edited or deleted tests name/,
  );

  const merged = await mutest(dir, ["merge", "../report.json", "--min-score", "0"]);
  expect([merged.exitCode, merged.stdout]).toEqual([
    1,
    expect.stringContaining("before the change it was killed by"),
  ]);
  const again = await mutestReport(dir, [...args, "--verbose"]);
  expect([again.exitCode, lostIn(again), again.stderr]).toEqual([
    1,
    lostIn(first),
    expect.not.stringContaining("Runner"),
  ]);
  expect((await mutest(dir, [...args, "--no-lost-kills"])).exitCode).toBe(0);
});

test("a suspect meets the other test files only when the edited one has killed it, and no longer does", async () => {
  const dir = committed();
  writeFiles(dir, { "test/other.test.js": testOf("a", [lineOf("isOld(18)"), lineOf("isLate(100)")]) });
  git(dir, "add", ".");
  git(dir, "commit", "-m", "Test a twice");
  const since = [...flags, "--since", "HEAD", "--no-cache", "--debug"];
  const baselines = ({ stderr }) => stderr.match(/(?<=debug: baseline )\S+/g);

  writeFiles(dir, { "test/a.test.js": testOf("a", checks.slice(0, 2).map(lineOf)) });
  const harmless = await mutestReport(dir, since);
  expect([lostIn(harmless), baselines(harmless)]).toEqual([[], ["test/a.test.js", "test/a.test.js"]]);

  writeFiles(dir, { "test/a.test.js": testOf("a", checks.slice(2).map(lineOf)) });
  const weaker = await mutestReport(dir, since);
  expect(weaker.mutants.map(({ location }) => location.start.line)).toEqual([2]);
  expect(baselines(weaker)).toContain("test/other.test.js");
});

test("an edited helper names the sources that it checks, and not those that it only uses", async () => {
  const dir = committed();
  const helpers = (age) => ({
    "src/__helpers__/data.js": `exports.old = require("../a.js").isOld(${age});`,
    "src/__helpers__/check.js": `exports.check = () => require("node:assert").ok(require("../b.js").isOld(${age}));`,
  });
  writeFiles(dir, helpers(18));
  git(dir, "add", ".");
  git(dir, "commit", "-m", "Add helpers");
  writeFiles(dir, helpers(30));
  const { mutants, stderr } = await mutestReport(dir, [...flags, "--since", "HEAD"]);
  expect([mutants, stderr]).toEqual([
    [],
    expect.stringContaining("Testing 0 mutants in 0 files, and 3 more"),
  ]);
});

test("a new title and a new test run nothing, and score no old survivor", async () => {
  const dir = committed();
  writeFiles(dir, {
    "test/a.test.js": testOf("a", [...checks, "isOld(99)"].map(lineOf)).replace('"isOld(18)"', '"is old"'),
  });
  const { exitCode, mutants, stderr } = await mutestReport(dir, [
    ...flags,
    "--since",
    "main",
    "--min-score",
    "100%",
  ]);
  expect([exitCode, mutants, stderr]).toEqual([0, [], expect.not.stringContaining("Runner")]);
});

broadTest("with the base's results, the lost kills are the difference between two full runs", async () => {
  const dir = committed();
  const before = killedIn(await mutestReport(dir, flags));
  const [report, cache, saved] = [
    join(dirname(dir), "base.json"),
    join(dir, ".mutest/cache/verdicts"),
    join(dirname(dir), "verdicts"),
  ];
  copyFileSync(join(dirname(dir), "report.json"), report);
  copyFileSync(cache, saved);

  const ways = [
    (line) => line.replace("test(", "test.skip("),
    () => "",
    (line) => line.replace(/ok\(.*/, "ok(true));"),
  ];
  const inLines = ([name, at, way]) =>
    writeFiles(dir, {
      [`test/${name}.test.js`]: testOf(
        name,
        checks.map(lineOf).map((line, index) => (index === at ? way(line) : line)),
      ),
    });
  const seeded = fc.sample(fc.tuple(fc.constantFrom(...names), fc.nat(1), fc.constantFrom(...ways)), {
    seed: 1,
    numRuns: 6,
  });
  const weakenings = [
    ...seeded.map((each) => () => inLines(each)),
    () => writeFiles(dir, { "test/helper.js": helper("") }),
    () =>
      writeFiles(dir, {
        "package.json": JSON.stringify({ scripts: { test: "node --test test/a.test.js" } }),
      }),
    () => rmSync(join(dir, "test/c.test.js")),
  ];
  for (const weaken of weakenings) {
    git(dir, "checkout", ".");
    copyFileSync(saved, cache);
    weaken();
    const [full, byReport] = await Promise.all([
      mutestReport(dir, [...flags, "--no-cache"]),
      mutest(dir, [...flags, "--since", "main", "--no-cache", "--base", report, "--json", "-"]),
    ]);
    const byCache = await mutestReport(dir, [...flags, "--since", "main"]);
    const difference = before.filter((id) => !killedIn(full).includes(id)).sort();
    expect(difference).not.toEqual([]);
    expect([lostIn(byCache), lostIn({ report: JSON.parse(byReport.stdout) })]).toEqual([
      difference,
      difference,
    ]);
    expect(byCache.stderr).not.toContain("to see if any is a lost kill");
  }
});

test("--tests runs only those files, and the reports say so", async () => {
  const dir = committed();
  const run = await mutestReport(dir, [...flags, "--tests", "test/[ab].*", "--tests", "!test/b.test.js"]);
  expect(new Set(run.mutants.flatMap(({ file, status }) => (status === "NoCoverage" ? [] : file)))).toEqual(
    new Set(["src/a.js"]),
  );
  expect([run.report.config.mutest.tests, run.stdout]).toEqual([
    ["test/[ab].*", "!test/b.test.js"],
    expect.stringContaining("Only these test files"),
  ]);
  expect(run.stderr).toContain("Testing 9 mutants in 3 files, with up to 1 test file.");
  expect(await mutest(dir, ["--tests", "tset"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("tset matches no test file"),
  });
});
