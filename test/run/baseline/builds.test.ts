import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { link } from "../../suites/support.ts";
import { broadTest, inBreadth } from "../../support/breadth.ts";
import { mutest, tempProject } from "../../support/project.ts";
import {
  check,
  comparisonsOnly,
  oneOfEach,
  runComparisons,
  smallProject,
  source,
} from "../../support/small-project.ts";

const tests = "node --test test/*.test.js";

/** Copies src to dist, and notes each of its runs outside the project. */
const builder = {
  "build.js": `const fs = require("node:fs");
fs.appendFileSync(process.env.BUILDS, "x");
fs.mkdirSync("dist", { recursive: true });
for (const name of fs.readdirSync("src")) fs.writeFileSync("dist/" + name, fs.readFileSync("src/" + name));`,
};

async function run(dir, args = []) {
  const log = join(dirname(dir), "builds");
  const result = await runComparisons(dir, [...args, "--allow-write", log], { env: { BUILDS: log } });
  return { ...result, builds: existsSync(log) ? readFileSync(log, "utf8").length : 0 };
}

broadTest("no build runs when only a benchmark names its output, or an alias leads past it", async () => {
  const dir = smallProject(
    { test: "vitest run", build: "node build.js" },
    {
      ...builder,
      "dist/a.js": source,
      "vitest.config.mjs": `export default { resolve: { alias: [{ find: /^small$/, replacement: import.meta.dirname + "/src/a.js" }] } };`,
      "test/a.test.js": `import { expect, test } from "vitest";
import { isAdult, shipsFree } from "small";
test("limits", () => expect(isAdult(18) && shipsFree(100)).toBe(true));`,
      "test/bench/speed.mjs": 'import "../../dist/a.js";',
    },
    { exports: "./dist/a.js" },
  );
  expect(await run(dir)).toMatchObject({ statuses: oneOfEach, engines: ["vitest warm"], builds: 0 });
});

broadTest("Jest's index of the project does not count as loading the output", async () => {
  const dir = smallProject(
    { test: "jest", build: "node build.js" },
    {
      ...builder,
      "dist/a.js": source,
      "test/a.test.js": `const a = require("../src/a.js"); test("a", () => expect(a.isAdult(18) && a.shipsFree(99)).toBe(true));`,
    },
  );
  expect(await run(dir)).toMatchObject({ statuses: oneOfEach, engines: ["jest warm"], builds: 0 });
});

test("a source needs no build when the output that the tests load is compiled from other sources", async () => {
  const dir = smallProject(
    { pretest: "node build.js" },
    {
      "build.js": `require("node:fs").rmSync("dist", { recursive: true });
${builder["build.js"].replace('"dist/" + name', '"dist/" + name.replace(".ts", ".js")')}`,
      "dist/old.js": "",
      "src/other.ts": "exports.name = 1;",
      "test/other.test.js": 'require("node:test")("other", () => require("../dist/other.js"));',
    },
  );
  expect(await run(dir)).toMatchObject({ statuses: oneOfEach, engines: ["node warm"], builds: 2 });
});

test("a command after the tests never runs, so it kills nothing", async () => {
  const dir = smallProject({ test: `${tests} && node build.js && false` }, builder);
  expect(await run(dir)).toMatchObject({ statuses: oneOfEach, engines: ["node warm"], builds: 0 });
});

test("a build before the tests runs once when they do not load its output", async () => {
  const dir = smallProject({ pretest: "node build.js" }, builder);
  expect(await run(dir, ["-j2"])).toMatchObject({ statuses: oneOfEach, engines: ["node warm"], builds: 1 });
  expect(existsSync(join(dir, "dist"))).toBe(false);
});

test("what a generator writes is in every sandbox, with that sandbox's paths, and the run stays warm", async () => {
  const dir = smallProject(
    { pretest: "node generate.js" },
    {
      "generate.js": `require("node:fs").writeFileSync("entry.js", "module.exports = require(" + JSON.stringify(__dirname + "/src/a.js") + ");");`,
      "test/a.test.js": check("../entry.js"),
    },
  );
  expect(await run(dir, ["-j2"])).toMatchObject({ statuses: oneOfEach, engines: ["node warm"] });
});

test("a generator that runs the sources is repeated for each of their mutants", async () => {
  const dir = smallProject(
    { pretest: "node generate.js" },
    {
      "generate.js": `require("node:fs").writeFileSync("answer.json", String(require("./src/a.js").isAdult(18)));`,
      "test/a.test.js": `require("node:test")("answer", () => require("node:assert").ok(require("../answer.json")));`,
    },
  );
  expect(await run(dir)).toMatchObject({ statuses: ["Killed", "NoCoverage"], engines: ["node swap"] });
});

test.each(
  inBreadth(
    [
      ["is missing", {}],
      ["is out of date", { "dist/a.js": "exports.isAdult = exports.shipsFree = () => true;" }],
    ],
    ["is out of date"],
  ),
)(
  "output that the tests load by a computed path and that %s is built with all the mutants in it",
  async (_, files) => {
    const dir = smallProject(
      { build: "node build.js" },
      {
        ...builder,
        ...files,
        "test/a.test.js": check("X").replace('"X"', '["..", "di" + "st", "a.js"].join("/")'),
      },
    );
    const { statuses, engines, stderr } = await run(dir);
    expect([statuses, engines]).toEqual([oneOfEach, ["node warm"]]);
    expect(stderr).toContain("The tests load dist/a.js, so one build has all the mutants in it");
  },
);

test.each(
  inBreadth(
    [
      ["the package's name", "small", true],
      ["its folder", "..", true],
      ["another module", "./typo.js", false],
    ],
    ["the package's name"],
  ),
)("tests that fail to import %s get a build only if that can help", async (_, from, builds) => {
  const tested = `const a = require(${JSON.stringify(from)});
test("a", () => expect(a.isAdult(18) && a.shipsFree(99)).toBe(true));`;
  const fields = { main: "dist/a.js", exports: "./dist/a.js", jest: { transform: {} } };
  const dir = smallProject(
    { test: "jest", build: "node build.js" },
    { ...builder, "test/a.test.js": tested },
    fields,
  );
  const log = join(dirname(dir), "builds");
  const { stdout } = await mutest(dir, ["src/a.js", ...comparisonsOnly, "--allow-write", log], {
    env: { BUILDS: log },
  });
  expect([existsSync(log), /1 passed, 1 failed/.test(stdout)]).toEqual([builds, builds]);
});

test("a mutant meets the tests of its source, and those of its output", async () => {
  const dir = smallProject(
    { pretest: "node build.js" },
    {
      ...builder,
      "src/b.js": source,
      "test/b.test.js": check("../src/b.js"),
      "test/built.test.js": `require("node:test")("built", () => require("node:assert").ok(require("../dist/a.js").shipsFree(50)));`,
    },
  );
  const { mutants, engines } = await run(dir);
  expect(mutants.map(({ file, status }) => `${file} ${status}`)).toEqual([
    "src/a.js Killed",
    "src/a.js Killed",
    "src/b.js Killed",
    "src/b.js Survived",
  ]);
  expect(engines).toEqual(["node warm"]);
  // The cache holds the verdicts that the build gave, and not those from before it.
  const again = await run(dir);
  expect([again.mutants, again.engines]).toEqual([mutants, []]);
});

const many = Array.from({ length: 12 }, (_, at) => `exports.has${at} = (count) => count >= ${at};`).join(
  "\n",
);
const checkMany = `for (let at = 0; at < 12; at++) require("node:assert").ok(require("./dist/a.js")["has" + at](at));`;

test.each([
  ["a test that starts the built program", `node --test test/*.test.js`, "node warm", 3],
  ["a runner that mutest does not know", "node check.js", "command swap", 8],
])("%s needs no build for a mutant that it kills", async (_, command, engine, most) => {
  const dir = smallProject(
    { pretest: "node build.js", test: command },
    {
      ...builder,
      "src/a.js": many,
      "check.js": checkMany,
      "test/a.test.js": `require("node:test")("runs", () => void require("node:child_process").execFileSync(process.execPath, ["check.js"], { env: {} }));`,
    },
  );
  const { statuses, engines, builds } = await run(dir);
  expect([statuses, engines]).toEqual([Array(12).fill("Killed"), [engine]]);
  expect(builds).toBeLessThanOrEqual(most);
});

test("a minifying bundler keeps the switches, in chunks that it names by their contents", async () => {
  const dir = smallProject(
    { pretest: `node build.js` },
    {
      "build.js": `require("esbuild").buildSync({ entryPoints: ["src/main.js"], outdir: "dist", outExtension: { ".js": ".mjs" }, bundle: true, splitting: true, minify: true, format: "esm" });`,
      "src/main.js": `export const load = () => import("./a.js");`,
      "test/a.test.js": `require("node:test")("limits", async () => {
        const { isAdult, shipsFree } = (await (await import("../dist/main.mjs")).load()).default;
        require("node:assert").ok(isAdult(18) && shipsFree(100));
      });`,
    },
  );
  expect(await run(dir)).toMatchObject({ statuses: oneOfEach, engines: ["node warm"] });
});

test.each([
  ["an edit that no test notices", "total > 50", ["Killed", "Killed"], "node warm"],
  ["the switches", "mutest_source|__mutest", oneOfEach, "node swap"],
])("a build may reject %s", async (_, rejected, statuses, engine) => {
  const rejects = `if (/${rejected}/.test(fs.readFileSync("src/a.js", "utf8").replace(/.*__mutest.*total.*/, "__mutest"))) process.exit(1);`;
  const dir = smallProject(
    { pretest: "node build.js" },
    { "build.js": `${builder["build.js"]}\n${rejects}`, "test/a.test.js": check("../dist/a.js") },
  );
  expect(await run(dir)).toMatchObject({ statuses, engines: [engine] });
});

test("a runner that is not Node is found to need the output by running without it", async () => {
  const dir = smallProject(
    { test: "sh check.sh", build: "node build.js" },
    { ...builder, "dist/a.js": source, "check.sh": "grep -q 'age >= 18' dist/a.js" },
  );
  expect((await run(dir)).statuses).toEqual(["Killed", "NoCoverage"]);
});

broadTest("tests that need what an earlier step leaves running go through the whole script", async () => {
  const dir = smallProject(
    { test: `node start.js && ${tests}` },
    {
      "start.js": `const child = require("node:child_process").spawn("sleep", ["60"], { stdio: "ignore" });
child.unref();
require("node:fs").writeFileSync("pid", String(child.pid));`,
      "test/a.test.js": `${check("../src/a.js")}
if (!/^State:\\s+[RS]/m.test(require("node:fs").readFileSync("/proc/" + require("node:fs").readFileSync("pid") + "/status"))) throw new Error("down");`,
    },
  );
  expect(await run(dir)).toMatchObject({ statuses: oneOfEach, engines: ["node swap"] });
});

test("a step before the tests that fails ends the run with its output", async () => {
  const { exitCode, stderr } = await mutest(smallProject({ pretest: "node -e 'throw 1234'" }), ["src"]);
  expect(exitCode).toBe(3);
  expect(stderr).toMatch(/comes before the tests, fails[^]*1234/);
});

test("each run of a script is warm, and the second meets what the first leaves", async () => {
  const dir = smallProject(
    { test: `${tests} && mocha spec` },
    { "spec/b.js": `it("b", () => require("node:assert").ok(require("../src/a.js").shipsFree(50)));` },
  );
  expect(await run(dir)).toMatchObject({
    statuses: ["Killed", "Killed"],
    engines: ["node warm", "mocha warm"],
  });
});

test("a package without tests is tested by the application that uses it", async () => {
  const dir = tempProject({
    "package.json": JSON.stringify({
      workspaces: ["src", "web"],
      scripts: { test: "npm test --workspaces" },
    }),
    "src/package.json": JSON.stringify({ name: "util", main: "a.js" }),
    "src/a.js": source,
    "web/package.json": JSON.stringify({
      name: "web",
      scripts: { test: tests },
      dependencies: { util: "*" },
    }),
    "web/test/a.test.js": check("util/a.js"),
  });
  link(dir, "node_modules/util", "src");
  expect(await run(dir)).toMatchObject({ statuses: oneOfEach, engines: ["node warm"] });
});
