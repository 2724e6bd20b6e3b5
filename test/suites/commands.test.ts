import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runSuite, suiteOf } from "./support.ts";

const half = "exports.used = () => 1;\nexports.unused = () => {\n  return 2;\n};\n";

test("Vitest runs without the coverage, type tests and snapshot updates of its config", async () => {
  const config = {
    coverage: { enabled: true, thresholds: { lines: 100 } },
    typecheck: { enabled: true },
    update: true,
    watch: true,
  };
  const suite = suiteOf("vitest --globals", {
    files: {
      "vitest.config.mjs": `export default { test: ${JSON.stringify(config)} };`,
      "a.test.js": 'test("passes", () => {}); test("new snapshot", () => expect(1).toMatchSnapshot());',
      "a.test-d.ts": 'test("type test", () => { const a: string = 1; });',
    },
  });
  const { all, exitCode } = await runSuite(suite, suite.bailCommand);
  expect(all).toMatch(/Tests.* 1 failed.*1 passed.*\(2\)/);
  expect(all).not.toMatch(/coverage enabled|type errors/i);
  expect(exitCode).toBe(1);
  expect(existsSync(join(suite.root, "__snapshots__"))).toBe(false);
});

test("Jest passes below the coverage threshold of its config", async () => {
  const jest = {
    collectCoverage: true,
    coverageThreshold: { global: { lines: 100 } },
    watchAll: true,
    transform: {},
  };
  const suite = suiteOf("jest -iu --coverage a.test", {
    manifest: { jest },
    files: { "a.js": half, "a.test.js": 'test("a", () => { require("./a").used(); });', "b.test.js": "fail" },
  });
  expect(await runSuite(suite, suite.bailCommand)).toMatchObject({
    exitCode: 0,
    all: expect.stringContaining("1 passed"),
  });
});

test("Mocha does not watch, and stops at the first failure", async () => {
  const suite = suiteOf("mocha t/*.js", {
    files: { ".mocharc.json": { watch: true }, "t/a.js": 'it("a", () => a); it("b", () => b);' },
  });
  expect(await runSuite(suite, suite.bailCommand)).toMatchObject({
    exitCode: 1,
    all: expect.stringContaining("1 failing"),
  });
});

test("every step gets the variables and arguments that npm gives it", async () => {
  const suite = suiteOf(
    {
      pretest: "A=pre node show.js",
      test: `A='a b' npm run inner -- "it's" '$A' && node show.js *.js && npm run odd -- last`,
      inner: "cross-env B=$npm_package_version node show.js $A",
      odd: "cd sub; node ../show.js $npm_lifecycle_event # comment",
      posttest: "node show.js",
    },
    {
      manifest: { name: "n", version: "1.0.0" },
      files: {
        "sub/a": "",
        "show.js": `const { A, B, npm_lifecycle_event: event, npm_package_name: name } = process.env;
          console.log(JSON.stringify([process.argv.slice(2), process.cwd(), A, B, event, name]));`,
      },
    },
  );
  const [ours, npm] = await Promise.all([
    runSuite({ ...suite, ...suite.script }, suite.script.command),
    runSuite({ ...suite, env: {} }, "npm test -s"),
  ]);
  // The post-script is no part of the tests.
  expect(ours.stdout.split("\n")).toHaveLength(4);
  expect(ours.stdout.split("\n")).toEqual(npm.stdout.split("\n").slice(0, -1));
});
