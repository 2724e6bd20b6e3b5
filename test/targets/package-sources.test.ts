import { expect, test } from "vitest";
import { resolveTargets } from "../../src/mutants/targets/resolve.ts";
import { findProject } from "../../src/project/find.ts";
import { silentLog } from "../../src/util/log.ts";
import { mutest, tempProject } from "../support/project.ts";

const code = "export const a = 1;\n";
const imports = (...specifiers) => specifiers.map((each) => `import "${each}";\n`).join("");
/** A list of names stands for files of plain code. */
const filesOf = (files) =>
  Array.isArray(files) ? Object.fromEntries(files.map((name) => [name, code])) : files;
const project = (manifest, ...groups) =>
  tempProject(Object.assign({ "package.json": JSON.stringify(manifest) }, ...groups.map(filesOf)));
const listed = (cwd, targets = []) =>
  resolveTargets(findProject(cwd), { cwd, targets }, silentLog).map(({ file }) => file);

const cases = {
  "benchmarks and the helpers of other test runs are left out": {
    sources: ["src/clamp.ts"],
    others: [
      "bench.ts",
      "benchmark.js",
      "__performance_tests__/big.mjs",
      "perf-measures/size.ts",
      "runtime-tests/mock.ts",
    ],
  },
  "an application's routes are sources, and its tools and test helpers are not": {
    sources: ["src/app/.well-known/ping/route.ts", "src/app/api/test/route.ts", "src/app/api/up/route.ts"],
    others: ["jest.preset.js", "plopfile.cjs", "src/testing/fake-user.ts", "src/testing/mocks/handlers.ts"],
  },
  "SvelteKit's routes are known by their names": {
    sources: ["src/routes/test/+page.svelte", "src/routes/mocks/+server.ts"],
    others: ["src/routes/test/helper.ts"],
  },
  "Nuxt loads whole folders": {
    manifest: { devDependencies: { nuxt: "4" } },
    sources: ["app.vue", "pages/test/index.vue", "server/api/tests/[id].ts", "components/testing/Form.vue"],
    others: ["pages/test/index.test.ts", "tests/helper.ts"],
  },
  "a folder named pages is no router without a framework": {
    sources: ["src/pages/home.ts"],
    others: ["src/pages/test/helper.ts"],
  },
  "what a source imports is a source, through aliases too": {
    sources: {
      "src/a.ts": imports("./commands/test/index.js", "@/testing/split", "../performance/clock", "bench:x"),
      "src/commands/test/index.ts": 'export const run = () => require("./run");',
      "src/commands/test/run.ts": code,
      "src/testing/split.ts": code,
      "performance/clock.ts": code,
      "src/bench/x.ts": code,
    },
    others: {
      "src/testing/fake.ts": code,
      "tsconfig.json": '{ "compilerOptions": { "paths": { "bench:*": ["./src/bench/*"] } } }',
    },
  },
  "a folder named for a test runner is suspect only near the top": {
    sources: ["src/adapters/jest/worker.ts", "src/commands/bench/run.ts"],
    others: ["src/vitest/index.ts", "src/bench/run.ts"],
  },
  "a mock server stays out though the application imports it": {
    sources: { "src/main.ts": imports("./mocks") },
    others: { "src/mocks/index.ts": imports("./server"), "src/mocks/server.ts": imports("msw/node") },
  },
  "a file is test code by what it imports or declares": {
    sources: {
      "src/a.ts": '/**\n * import { test } from "vitest";\n */\n',
      "src/b.ts": `${imports("vitest")}if (import.meta.vitest) {}`,
    },
    others: {
      "src/expect-sum.ts": 'import {\n  expect,\n} from "vitest";',
      "src/checks.ts": 'describe("a", () => {});',
    },
  },
  "a library for tests may import the framework that it extends": {
    manifest: { peerDependencies: { vitest: "4" } },
    sources: { "src/matchers.ts": imports("vitest") },
  },
  "entry points are sources wherever they lie, but not the code of others that they import": {
    manifest: {
      bin: { tool: "scripts/cli.js" },
      exports: { "./testing": { import: "./dist/esm/testing/index.js" }, "./mocks/*": "./dist/mocks/*.js" },
    },
    sources: {
      "scripts/cli.js": imports("./flags.js", "../vendor/x.js"),
      "scripts/flags.js": code,
      "src/testing/index.ts": imports("vitest"),
      "src/mocks/clock.ts": code,
    },
    others: ["scripts/release.js", "vendor/x.js", "src/testing/own.ts"],
  },
  "a library leaves out what it does not publish, also when it imports its own name": {
    manifest: { name: "lib", main: "dist/index.js" },
    sources: { "src/index.ts": imports("../rules/a.ts", "lib"), "rules/a.ts": code },
    others: ["release/notes.ts", "docs/make.js"],
  },
  "a package that is published as written lists its sources": {
    manifest: { main: "index.js", files: ["bin/", "lib", "bench.js"] },
    sources: ["index.js", "bin/run.js", "lib/a.js", "bench.js"],
    others: ["map.js"],
  },
  "a package that is built from its top folder does not": {
    manifest: { main: "dist/index.js", files: ["dist", "bin.js"] },
    sources: ["bin.js", "index.ts", "plugins/a.ts"],
  },
  "an application keeps its other folders, and the top files that it starts or tests": {
    manifest: { scripts: { start: "node boot.js" } },
    sources: ["src/a.ts", "server/api.ts", "boot.js", "middleware.ts", "sum.ts"],
    others: { "release.ts": code, "tools/make.ts": code, "test/sum.test.ts": imports("../sum") },
  },
};

test.each(Object.entries(cases))("%s", (_, { manifest = {}, sources, others = [] }) => {
  expect(listed(project(manifest, sources, others))).toEqual(Object.keys(filesOf(sources)).sort());
});

test("a target takes what only the default leaves out", () => {
  const dir = project({}, ["bench.ts", "src/a.ts", "src/testing/fake.ts"]);
  expect(listed(dir, ["bench.ts", "src"])).toEqual(["bench.ts", "src/a.ts", "src/testing/fake.ts"]);
});

test("the exclusion of a package takes in its side files", () => {
  const dir = project({ workspaces: ["a"] }, { "a/package.json": '{ "name": "one" }' }, [
    "a/bench.ts",
    "a/src/a.ts",
    "b.ts",
  ]);
  expect(listed(dir, [".", "!one"])).toEqual(["b.ts"]);
});

test("--verbose says what was left out, and why", async () => {
  const dir = project({}, ["src/a.ts", "dist/a.js", "release.ts"]);
  const { stdout, stderr } = await mutest(dir, ["--list-files", "--verbose"]);
  expect(stdout).toBe("src/a.ts");
  expect(stderr).toContain("Left out dist/a.js: it is build output.");
  expect(stderr).toContain("Left out release.ts: it is outside src, and nothing imports it.");
});
