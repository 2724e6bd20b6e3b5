import { expect, test } from "vitest";
import { initRepo } from "../support/git.ts";
import { oneOfEach, runComparisons, smallProject } from "../support/small-project.ts";

const direct = `const a = require("../src/a.js");
test("a", () => expect(a.isAdult(18) && a.shipsFree(99)).toBe(true));`;

function withSetup(setup, files = {}) {
  return smallProject(
    { test: "jest" },
    {
      "setup.js": `const { execSync, spawn } = require("node:child_process");\nmodule.exports = async () => { ${setup} };`,
      "test/a.test.js": direct,
      ...files,
    },
    { jest: { globalSetup: "./setup.js", transform: {}, maxWorkers: 3 } },
  );
}

test("a start-up that asks git, and keeps a process that reads no source, stays warm", async () => {
  const dir = withSetup(
    `execSync("git status"); spawn("node", ["graph.js"], { stdio: "ignore" }).unref();
    await new Promise((done) => setTimeout(done, 300));`,
    {
      "graph.js": 'require("./package.json"); setTimeout(() => {}, 60_000);',
    },
  );
  const { statuses, engines, stderr } = await runComparisons(initRepo(dir));
  expect([statuses, engines]).toEqual([oneOfEach, ["jest warm"]]);
  expect(stderr).not.toContain("swap");
});

test("a source that one of its processes runs goes through swap, and the process is named", async () => {
  const dir = withSetup(`process.env.ANSWER = execSync("node answer.js");`, {
    "answer.js": 'process.stdout.write(String(require("./src/a.js").isAdult(18)));',
    "test/a.test.js": 'test("a", () => expect(process.env.ANSWER).toBe("true"));',
  });
  const { statuses, stderr } = await runComparisons(dir);
  expect(statuses).toEqual(oneOfEach);
  expect(stderr).toMatch(/starts `node .*answer\.js`, which reads src\/a\.js/);
});

test("so does one that a program other than Node builds for the tests to start", async () => {
  const dir = withSetup(`execSync("cp -r src built");`, {
    "test/a.test.js": `test("a", () => {
  const answer = require("node:child_process").execSync("node -p \\"require('./built/a.js').isAdult(18)\\"");
  expect(String(answer)).toContain("true");
});`,
  });
  expect((await runComparisons(dir)).statuses).toEqual(oneOfEach);
});

test("a program that stays, and cannot be traced, means swap", async () => {
  const dir = withSetup(`spawn("sleep", ["60"], { stdio: "ignore" }).unref();`);
  const { statuses, engines, stderr } = await runComparisons(dir);
  expect([statuses, engines]).toEqual([oneOfEach, ["jest swap"]]);
  expect(stderr).toContain("starts `sleep 60`");
});

test("so does one that such a program only reads, and leaves no trace of", async () => {
  const dir = withSetup(`process.env.FOUND = execSync("grep -c 'age >= 18' src/a.js || true");`, {
    "test/a.test.js": 'test("a", () => expect(Number(process.env.FOUND)).toBeGreaterThan(0));',
  });
  const { statuses, stderr } = await runComparisons(dir);
  expect(statuses[0]).toBe("Killed");
  expect(stderr).toMatch(/starts `grep .*`, which reads src\/a\.js/);
});

test("without access times, such a program may have read any source", async () => {
  const dir = withSetup(`process.env.FOUND = execSync("grep -c 'age >= 18' src/a.js || true");`, {
    "test/a.test.js": 'test("a", () => expect(Number(process.env.FOUND)).toBeGreaterThan(0));',
  });
  expect((await runComparisons(initRepo(dir), ["--in-place"])).statuses[0]).toBe("Killed");
});

test("a program that reads no source costs no swap", async () => {
  const { statuses, stderr } = await runComparisons(withSetup(`execSync("cat package.json");`));
  expect([statuses, stderr]).toEqual([oneOfEach, expect.not.stringContaining("swap")]);
});
