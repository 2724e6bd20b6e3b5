import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startWorker } from "../support/native-worker.ts";
import { versionFolder } from "../support/versions.ts";

const passing = `test("passes", () => expect(1).toBe(1));`;

test("a Jest project with a runner of its own is listed for swap, and that runner is not started", async () => {
  const projects = [
    { displayName: "unit", testMatch: ["**/unit.test.js"], transform: {} },
    { displayName: "lint", testMatch: ["**/lint.test.js"], runner: "<rootDir>/runner.js" },
  ];
  const worker = await startWorker("jest", {
    "package.json": JSON.stringify({ jest: { projects } }),
    "runner.js": `require("node:fs").writeFileSync(__dirname + "/started", "");`,
    "unit.test.js": passing,
    "lint.test.js": "",
  });
  expect(worker.units.toSorted((a, b) => a.id.localeCompare(b.id))).toEqual([
    { id: "lint.test.js (lint)", needsSwap: expect.stringMatching(/project "lint".*runner\.js/) },
    { id: "unit.test.js (unit)" },
  ]);
  expect(await worker.run({}, { unit: "unit.test.js (unit)" })).toMatchObject({ passed: true });
  expect(existsSync(join(worker.options.cwd, "started"))).toBe(false);
});

test("Vitest 2 runs a workspace's plain project warm, each file in the environment that its glob gives it", async () => {
  const marking = `export default { name: "marked", transformMode: "ssr", setup(global) {
    global.marked = true;
    return { teardown() {} };
  } };`;
  const workspace = [
    {
      test: {
        name: "plain",
        include: ["*.test.js"],
        globals: true,
        environmentMatchGlobs: [["**/a.*", "./marked.js"]],
      },
    },
    { test: { name: "own", include: ["*.spec.js"], runner: "./runner.js" } },
  ];
  const files = {
    "package.json": `{ "type": "module" }`,
    "vitest.workspace.json": JSON.stringify(workspace),
    "marked.js": marking,
    "runner.js": "",
    "a.test.js": `test("is marked", () => expect(globalThis.marked).toBe(true));`,
    "b.test.js": `test("is not marked", () => expect(globalThis.marked).toBe(undefined));`,
    "c.spec.js": passing,
  };
  const worker = await startWorker("vitest", files, { packages: versionFolder("vitest-2") });
  expect(worker.units.filter(({ needsSwap }) => needsSwap)).toMatchObject([
    {
      id: "c.spec.js (own)",
      needsSwap: expect.stringMatching(/project "own" has a test runner.*runner\.js/),
    },
  ]);
  for (const unit of ["a.test.js (plain)", "b.test.js (plain)"])
    expect(await worker.run({}, { unit })).toMatchObject({ passed: true });
});

test("a worker refuses when no file can run warm", async () => {
  const { unavailable } = await startWorker("vitest", {
    "vitest.config.mjs": `export default { test: { runner: "./runner.js" } };`,
    "runner.js": "",
    "a.test.js": passing,
  });
  expect(unavailable).toMatch(/^the Vitest config has a test runner of its own, .*runner\.js$/);
});

test("a worker checks the version before it touches the framework", async () => {
  const { unavailable } = await startWorker("vitest", {}, { packages: versionFolder("vitest-0") });
  expect(unavailable).toBe("the project has Vitest 0.34.6, and the warm engine runs Vitest 2 to 5");
});

test("a test process that does not start is reported with the versions, the file and the real error", async () => {
  const worker = await startWorker("vitest", {
    "vitest.config.mjs": `export default { test: { environment: "./broken.mjs" } };`,
    "broken.mjs": `throw new TypeError("the environment is broken");`,
    "a.test.js": passing,
  });
  expect((await worker.run()).error).toMatch(
    /^Vitest 4\.1\.\d+ did not run warm on Node \d.*a\.test\.js.*the environment is broken/,
  );
});
