import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { check, oneOfEach, runComparisons, smallProject } from "../../support/small-project.ts";

const tests = "node --test test/*.test.js";

test("a wrapper's runner is started warm with the arguments, variables and folder that it was given", async () => {
  const dir = smallProject(
    { test: "node tools/run.js" },
    {
      "tools/run.js": `const { spawnSync } = require("node:child_process");
const env = { ...process.env, LIMIT: "18" };
process.exit(spawnSync("mocha", ["a.spec.js", "--grep", "wanted"], { cwd: "spec", env, stdio: "inherit" }).status);`,
      "spec/a.spec.js": `const { isAdult, shipsFree } = require("../src/a.js");
it("wanted", () => require("node:assert").ok(isAdult(Number(process.env.LIMIT)) && shipsFree(99)));
it("other", () => require("node:assert").ok(shipsFree(50)));`,
    },
  );
  const { statuses, engines, stderr } = await runComparisons(dir);
  expect([statuses, engines]).toEqual([oneOfEach, ["mocha warm"]]);
  expect(stderr).toContain("mocha --no-watch a.spec.js --grep wanted (in spec)");
});

test("a check in a script that only the shell can read decides nothing", async () => {
  const dir = smallProject(
    { test: `set -e; eslint src/a.js; ${tests}` },
    {
      "node_modules/.bin/eslint": `#!/usr/bin/env node
process.exit(/ > /.test(require("node:fs").readFileSync(process.argv[2], "utf8")) ? 1 : 0);`,
    },
  );
  chmodSync(`${dir}/node_modules/.bin/eslint`, 0o755);
  expect(await runComparisons(dir)).toMatchObject({ statuses: oneOfEach, engines: ["node warm"] });
});

test("tests that a wrapper runs by itself still count, after those of its runner", async () => {
  const dir = smallProject(
    { test: `set -e; ${tests}; node own.js` },
    { "own.js": `require("node:assert").ok(require("./src/a.js").shipsFree(50));` },
  );
  const { statuses, engines, stderr } = await runComparisons(dir);
  expect([statuses, engines]).toEqual([
    ["Killed", "Killed"],
    ["node warm", "command swap"],
  ]);
  expect(stderr).toContain("also reads src/a.js outside its test runners");
});

test("what a wrapper writes before its runner stays, and what the tests write does not", async () => {
  const dir = smallProject(
    { test: `mkdir made; echo 18 > made/limit.json; ${tests}` },
    {
      "test/a.test.js": `${check("../src/a.js").replace("18", 'require("../made/limit.json")')}
require("node:fs").mkdirSync("made/by-the-test");`,
    },
  );
  expect(await runComparisons(dir)).toMatchObject({ statuses: oneOfEach, engines: ["node warm"] });
});

test("a script that starts no known runner goes through swap, with the flag that would avoid it", async () => {
  const dir = smallProject({ test: "node test/a.test.js | cat; node test/a.test.js # coverage" });
  const { statuses, engines, stderr } = await runComparisons(dir);
  expect([statuses, engines]).toEqual([oneOfEach, ["command swap"]]);
  expect(stderr).toMatch(
    /run as it is.*can change verdicts[^]*was not seen to start a test runner[^]*--runner vitest/,
  );
});
