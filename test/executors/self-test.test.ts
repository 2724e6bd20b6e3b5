import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { broadTest } from "../support/breadth.ts";
import { repo, tempProject } from "../support/project.ts";
import { annotatedVerdicts } from "../support/runners.ts";

const files = {
  "package.json": JSON.stringify({ scripts: { test: "mocha" } }),
  "src/fill.js": "exports.fill = (list) => { // Killed\n  list.push(1); // Killed\n};\n",
  "test/fill.js": `const { fill } = require("../src/fill.js");
    it("fills", () => { const list = []; fill(list); require("node:assert").equal(list.length, 1); });`,
};

const cacheOf = (dir) => join(dirname(dir), "cache");
const answersOf = (dir) => join(cacheOf(dir), "mutest/self-test.json");
const tookPlace = /The self-test of Mocha .* took/;

/** Whatever the self-test says, the mutants must be killed. */
async function stderrOf(dir) {
  const env = { XDG_CACHE_HOME: cacheOf(dir) };
  const { actual, stderr } = await annotatedVerdicts(dir, ["src", "-j", "1", "--debug"], { env });
  expect(actual).toEqual({ "src/fill.js:1": "Killed", "src/fill.js:2": "Killed" });
  return stderr;
}

/** A project with a Mocha of its own, whose library ends with `code`. */
function withTamperedMocha(code) {
  const dir = tempProject(files);
  const mocha = join(dir, "node_modules/mocha");
  cpSync(join(repo, "fixtures/node_modules/mocha"), mocha, { recursive: true, dereference: true });
  const library = join(mocha, "lib/mocha.js");
  writeFileSync(library, `${readFileSync(library, "utf8")}\n${code}`);
  const manifest = { scripts: { test: "node node_modules/mocha/bin/mocha.js" } };
  writeFileSync(join(dir, "package.json"), JSON.stringify(manifest));
  return dir;
}

broadTest("a sound framework is tested once, and a damaged file of answers is replaced", async () => {
  const dir = tempProject(files);
  mkdirSync(dirname(answersOf(dir)), { recursive: true });
  writeFileSync(answersOf(dir), `[{ "key": `);
  expect(await stderrOf(dir)).toMatch(tookPlace);
  const again = await stderrOf(dir);
  expect(again).toContain("engine warm");
  expect(again).not.toMatch(tookPlace);
});

broadTest("a cache folder that cannot be written costs only time", async () => {
  const dir = tempProject(files);
  writeFileSync(cacheOf(dir), "");
  expect(await stderrOf(dir)).toContain("engine warm");
});

test("a framework whose failures a warm run would miss goes to swap, and that is remembered", async () => {
  // It tells of a failure only through its own script, which a warm run does not use.
  const dir = withTamperedMocha(`const { fail } = exports.Runner.prototype;
    exports.Runner.prototype.fail = function (...args) {
      if (require.main.id === "." && !require.main.path.includes("runners")) fail.apply(this, args);
    };`);
  const evidence =
    /self-test of Mocha 11\.\d+\.\d+ on Node .*\(value\.mjs\) fails a plain run but not a warm one/;
  const first = await stderrOf(dir);
  expect(first).toMatch(evidence);
  expect(first).not.toContain("engine warm");
  const again = await stderrOf(dir);
  expect(again).toMatch(evidence);
  expect(again).not.toMatch(tookPlace);
});

test.runIf(process.platform === "linux")(
  "where a child of a fork does not work, each run gets a new process",
  async () => {
    const dir = withTamperedMocha(`const { run } = exports.Runner.prototype;
    exports.Runner.prototype.run = function (...args) {
      const isChild = () => require("node:fs").readlinkSync("/proc/self") !== String(process.pid);
      this.on("pass", () => isChild() && process.kill(process.pid, "SIGSEGV"));
      return run.apply(this, args);
    };`);
    const stderr = await stderrOf(dir);
    expect(stderr).toMatch(/Each run starts a new process, since fork failed .*SIGSEGV/);
    expect(stderr).toContain("engine warm");
    expect(stderr).not.toContain("from probe");
  },
);

broadTest(
  "a missing hook is named, and a self-test that could not be finished is not remembered",
  async () => {
    const dir = withTamperedMocha(`const { prototype } = exports.Runnable;
    const { resetTimeout } = prototype;
    delete prototype.resetTimeout;
    for (const kind of [exports.Test, exports.Hook]) kind.prototype.resetTimeout = resetTimeout;`);
    expect(await stderrOf(dir)).toMatch(/could not be finished: .*`resetTimeout`.* is missing/);
    expect(existsSync(answersOf(dir))).toBe(false);
  },
);
