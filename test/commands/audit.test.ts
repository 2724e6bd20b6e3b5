import { expect, test } from "vitest";
import { removable } from "../../src/commands/audit/redundant.ts";
import { createValues } from "../../src/runtime/study/values.ts";
import { broadTest } from "../support/breadth.ts";
import { mutest, mutestReport, tempProject, writeFiles } from "../support/project.ts";

const tests = {
  sums: "assert.equal(sum(3), 6)",
  "sums more": "assert.equal(sum(4), 10)",

  "asserts nothing": "isAdult(1)",
  adult: "assert.ok(isAdult(18))",
};
const testFile = (bodies) => ({
  "a.test.js": `const { test } = require("node:test"), assert = require("node:assert"), { sum, isAdult, seen } = require("./src/a.js");
${Object.entries(bodies)
  .map(([title, body]) => `test("${title}", () => { ${body}; });`)
  .join("\n")}`,
});
const project = (bodies) =>
  tempProject({
    "package.json": JSON.stringify({ scripts: { test: "node --test a.test.js" } }),
    "src/a.js": `exports.isAdult = (age) => age >= 18;
exports.sum = (n) => {
  let total = 0;
  while (n > 0) { total += n; n--; }
  return total;
};`,
    ...testFile(bodies),
  });
const some = [
  "--disable",
  "*",
  "--enable",
  "expression/comparison",
  "--enable",
  "statement/remove",
  "--no-cache",
];
const detectedIn = ({ mutants }) =>
  mutants.flatMap(({ id, status }) => (/Killed|Timeout/.test(status) ? id : []));

broadTest("the audit equals each test alone on swap, and its redundant tests can all go", async () => {
  const dir = project(tests);
  const audit = await mutestReport(dir, ["audit", ...some]);
  const ids = new Map(audit.report.testFiles["a.test.js"].tests.map(({ id, name }) => [name, id]));
  for (const title of Object.keys(tests)) {
    const body = tests[title];
    const alone = await mutestReport(project({ [title]: body }), [
      ...some,
      "--engine",
      "swap",
      "--exec-timeout",
      "3",
      "-j2",
    ]);
    expect(
      audit.mutants.flatMap(({ id, killedBy }) => (killedBy?.includes(ids.get(title)) ? id : [])),
      title,
    ).toEqual(detectedIn(alone));
  }
  expect(audit.stdout).toMatch(/1 unique: [\da-f]{8}[^]*speaks only for the 1 mutated file/);

  const kept = audit.report.config.mutest.audit.flatMap(({ name, isRedundant }) => (isRedundant ? [] : name));
  expect(kept).toEqual(["adult", expect.stringMatching(/^sums( more)?$/)]);
  writeFiles(dir, testFile(Object.fromEntries(kept.map((title) => [title, tests[title]]))));
  expect(detectedIn(await mutestReport(dir, some))).toEqual(detectedIn(audit));
});

test("a test that prepares another is not redundant, though it kills nothing", async () => {
  const dir = project({
    prepares: "isAdult(1); globalThis.age = 18",
    adult: "assert.ok(isAdult(globalThis.age ?? 30))",
  });
  const { report } = await mutestReport(dir, [
    "audit",
    "--disable",
    "*",
    "--enable",
    "expression/comparison",
  ]);
  expect(report.config.mutest.audit).toMatchObject([
    { name: "adult", kills: 1 },
    { name: "prepares", kills: 0, isRedundant: false },
  ]);
});

test("an audit refuses an engine that does not see each test", async () => {
  const { exitCode, stderr } = await mutest(project(tests), [
    "audit",
    ...some,
    "--runner",
    "command",
    "--test-command",
    "node a.test.js",
    "src/a.js:1",
  ]);
  expect([exitCode, stderr]).toEqual([4, expect.stringContaining("An audit needs the warm engine")]);
});

test("whatever is removed, each kill keeps a killer, and no other test could go too", () => {
  const { below } = createValues({ strings: [], numbers: [] });
  const all = [..."abcdefgh"];
  for (let round = 0; round < 200; round++) {
    const killers = new Map(
      Array.from({ length: 6 }, (_, key) => [
        key,
        [...new Set([all[below(8)], ...all.filter(() => below(4) === 0)])],
      ]),
    );
    const removed = removable(all, killers);
    const left = [...killers.values()].map((own) => own.filter((each) => !removed.has(each)));
    expect(left.filter(({ length }) => length === 0)).toEqual([]);
    expect(new Set(left.filter(({ length }) => length === 1).flat())).toEqual(
      new Set(all.filter((each) => !removed.has(each))),
    );
  }
});
