// Each project here gets a wrong verdict from a process whose history no plain run could have had.
import { isBuiltin } from "node:module";
import { describe, expect, test } from "vitest";
import { broadTest } from "../support/breadth.ts";
import { tempProject } from "../support/project.ts";
import { annotatedVerdicts } from "../support/runners.ts";

const manifest = (script, extra) => JSON.stringify({ scripts: { test: script }, ...extra });
const onVitest = (files, config = "{}") => ({
  "package.json": manifest("vitest run", { type: "module" }),
  "vitest.config.js": `export default { test: { globals: true, ...${config} } };`,
  ...files,
});
const dependency = (name, text) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name }),
  [`node_modules/${name}/index.js`]: text,
});

async function expectAnnotated(files, args = []) {
  const run = await annotatedVerdicts(tempProject(files), ["src", "--debug", ...args]);
  expect(run.stderr).toContain("engine warm");
  expect(Object.keys(run.expected)).not.toEqual([]);
  expect(run.actual).toEqual(run.expected);
  return run.stderr;
}

const histories = onVitest(
  {
    ...dependency("models", "exports.models = {};"),
    "src/product.js": `import { models } from "models";
function define(product) {
  product.isRequired = true; // Killed: by the last test file only
  return product;
}
export const product = (models.product ??= define({}));`,
    ...Object.fromEntries(
      ["a", "b"].map((name) => [`${name}.test.js`, `import "./src/product.js"; it("loads", () => {});`]),
    ),
    "product.test.js": `import { product } from "./src/product.js"; it("is", () => expect(product.isRequired).toBe(true));`,

    ...dependency("colours", "exports.isOn = process.env.WITH_COLOUR !== undefined;"),
    "src/colour.cjs": `process.env.WITH_COLOUR = "1"; // Killed: the dependency reads it as it loads
const { isOn } = require("colours");
module.exports = { isOn }; // Killed`,
    "colour.test.js": `import colour from "./src/colour.cjs"; it("is on", () => expect(colour.isOn).toBe(true));`,

    "src/roles.js": `const roles = [];
export const load = () => roles.length || roles.push("admin");
export function first() {
  load(); // Survived: an earlier test has loaded them
  return roles[0];
}`,
    "roles.test.js": `import { first, load } from "./src/roles.js";
      it("loads", () => void load()); it("has one", () => expect(first()).toBe("admin"));`,

    "src/wait.js": `export async function wait(delays) {
  delays.sort((a, b) => a - b); // Survived: 25 s is within the test's timeout
  await new Promise((done) => setTimeout(done, delays[0])); // Survived
}`,
    "wait.test.js": `import { wait } from "./src/wait.js";
      it("waits", () => wait([25_000, 1]), 30_000);`,

    "src/slow.js": `export function work(list) {
  list.sort(); // Survived
  list.reverse(); // Survived
  list.fill(0); // Survived: the time of the other forks does not count against this one
}`,
    "slow.test.js": `import { work } from "./src/slow.js";
      it("is quick", () => { const at = Date.now(); work([]); expect(Date.now() - at).toBeLessThan(600); }, 600);
      it("is slow", () => { for (const end = Date.now() + 400; Date.now() < end; ); });`,

    "src/price.js": `export function price(state) {
  state.isKnown = true; // Killed: the config fails on a warning
  return state.isKnown || console.warn("unknown");
}`,
    "price.test.js": `import { price } from "./src/price.js"; it("has one", () => void price({}));`,
  },
  `{ onConsoleLog(text) { throw new Error(text); } }`,
);

describe.each([[[]], [["--no-fork"]]])("with the flags %j", (flags) => {
  test("each verdict is that of a plain run's history", async () => {
    const stderr = await expectAnnotated(histories, [...flags, "-j", "1"]);
    expect(stderr).not.toContain("swap");
    expect(stderr.includes("from probe")).toBe(flags.length === 0 && process.platform === "linux");
  });
});

broadTest("a mutant whose work makes a test time out is tried again without switches", async () => {
  const files = {
    "src/work.js": `export function work(job) {
  job.ms = 0; // Timeout
  for (const end = Date.now() + job.ms; Date.now() < end; );
}`,
    "work.test.js": `import { work } from "./src/work.js"; it("is quick", () => work({ ms: 1500 }), 400);`,
  };
  expect(await expectAnnotated(onVitest(files))).toMatch(/from start [\d.]+ ms: failed/);
});

test("without isolation, a test file meets what a mutant has left in memory", async () => {
  const files = {
    "src/tenant.js": `export const context = { tenant: "public" };
export function within(tenant) {
  context.tenant = tenant; // Survived
  context.tenant = "public"; // Killed: by whichever file comes second
}`,
    ...Object.fromEntries(
      ["a", "b"].map((name) => [
        `${name}.test.js`,
        `import { context, within } from "./src/tenant.js";
        it("is public", () => { expect(context.tenant).toBe("public"); within("${name}"); });`,
      ]),
    ),
  };
  await expectAnnotated(onVitest(files, "{ isolate: false, fileParallelism: false }"));
});

test("where files may share a process, only those that come by a mutant also run alone", async () => {
  const files = {
    "src/open.js": `export function visit(state) {
  state.count = 1; // Killed
  delete globalThis.visitor; // Killed: by a file that never loads this one
}`,
    "a.test.js": `import { visit } from "./src/open.js";
      it("visits", () => { const state = (globalThis.visitor = {}); visit(state); expect(state.count).toBe(1); });`,
    "b.test.js": `import "node:fs"; it("is alone", () => expect(globalThis.visitor).toBeUndefined());`,
  };
  const stderr = await expectAnnotated(onVitest(files, "{ isolate: false, maxWorkers: 2 }"));
  expect(stderr.match(/(?<=debug: baseline )\S+( \()?/g)).toEqual(["a.test.js (", "a.test.js"]);
});

test("a global teardown meets the files that a mutant has left", async () => {
  const files = {
    "src/tidy.js": `import fs from "node:fs";
export function tidy(path) {
  fs.rmSync(path); // Killed
}`,
    "tidy.test.js": `import fs from "node:fs"; import { tidy } from "./src/tidy.js";
      it("tidies", () => { fs.writeFileSync("left", ""); tidy("left"); });`,
    "setup.js": `import fs from "node:fs";
      export function teardown() { if (fs.existsSync("left")) process.exit(1); }`,
  };
  await expectAnnotated(onVitest(files, `{ globalSetup: "setup.js" }`));
});

test.each(["vmThreads", "vmForks"])("the pool %s keeps its realm", async (pool) => {
  const files = {
    "src/fill.js": `export function fill(list) {
  list.push(1); // Killed
  list.sort(); // Survived
}`,
    "fill.test.js": `import fs from "node:fs"; import { fill } from "./src/fill.js";
      it("fills", () => { const list = []; fill(list); expect([list, fs.readdirSync(".") instanceof Array]).toEqual([[1], false]); });`,
  };
  expect(await expectAnnotated(onVitest(files, `{ pool: "${pool}" }`))).not.toContain("swap");
});

test("a reporter of the project's own has the last word", async () => {
  const files = {
    "src/count.js": `export function count(meta) {
  meta.isCounted = true; // Killed
}`,
    "count.test.js": `import { count } from "./src/count.js"; it("counts", ({ task }) => void count(task.meta));`,
  };
  const reporter = "{ onTestCaseResult(each) { if (!each.meta().isCounted) process.exitCode = 1; } }";
  await expectAnnotated(onVitest(files, `{ reporters: ["default", ${reporter}] }`));
});

broadTest("so has one from a package, which may throw", async () => {
  const files = {
    ...dependency(
      "strict",
      `module.exports = class { onTestCaseResult(each) { if (!each.meta().isCounted) throw new Error("no"); } };`,
    ),
    "src/count.js": `export function count(meta) {
  meta.isCounted = true; // Killed
}`,
    "count.test.js": `import { count } from "./src/count.js"; it("counts", ({ task }) => void count(task.meta));`,
  };
  await expectAnnotated(onVitest(files, `{ reporters: ["default", "strict"] }`));
});

test("Jest ends when its timers do, and hangs on one that is far off", async () => {
  const stderr = await expectAnnotated({
    "package.json": manifest("jest --runInBand", { jest: { transform: {} } }),
    "src/timers.cjs": `module.exports = function start() {
  let tries = 0;
  const poll = setInterval(() => ++tries === 3 && clearInterval(poll), 800);
  const session = setTimeout(() => {}, 3_600_000);
  clearInterval(poll); // Survived: it ends by itself
  clearTimeout(session); // Timeout
};`.replace("{\n", "{ // Killed\n"),
    "timers.test.js": `it("starts", () => { require("./src/timers.cjs")(); const late = setInterval(() => clearInterval(late), 3000); });`,
  });
  expect(stderr).not.toContain("swap");
});

test.runIf(isBuiltin("node:sqlite"))(
  "native code keeps real time, and what it writes is put back",
  async () => {
    await expectAnnotated(
      onVitest({
        "src/notes.js": `const { DatabaseSync } = process.getBuiltinModule("node:sqlite");
export async function age() {
  const db = new DatabaseSync("test.db");
  const now = () => db.prepare("select unixepoch('subsec') as at").get().at;
  db.exec("create table notes (text)"); // Killed: though an earlier run has made it
  db.exec("delete from notes"); // Survived
  const start = now();
  await new Promise((done) => setTimeout(done, 300)); // Killed
  return [db.prepare("select * from notes").all(), now() - start > 0.25];
}`,
        "notes.test.js": `import { age } from "./src/notes.js"; it("ages", async () => expect(await age()).toEqual([[], true]));`,
      }),
    );
  },
);

test.runIf(process.platform === "linux")(
  "a mutant forks earlier where a socket or a file is open, and a lost child is no kill",
  async () => {
    const stderr = await expectAnnotated(
      onVitest({
        "src/steps.js": `export function answer(response) {
  response.statusCode = 201; // Killed
}
export function skip(read) {
  read(); // Killed
  Math.abs(1); // Survived: the parent's place in the file has not moved
}
export function guard(state) {
  state.isGuarded = true; // Survived
}`,
        "steps.test.js": `import fs from "node:fs"; import http from "node:http"; import { answer, guard, skip } from "./src/steps.js";
        it("reads", () => {
          const [file, byte] = [fs.openSync("package.json"), Buffer.alloc(1)];
          skip(() => fs.readSync(file, byte));
          fs.readSync(file, byte);
          fs.closeSync(file);
          expect(String(byte)).toBe('"');
        });
        it("dies only in a child of a fork", () => {
          const state = {};
          guard(state);
          if (!state.isGuarded && fs.readlinkSync("/proc/self") !== String(process.pid)) process.abort();
        });
        it("serves", async () => {
          const server = http.createServer((_, response) => (answer(response), response.end())).listen(0);
          const { statusCode } = await new Promise((done) => http.get({ port: server.address().port, agent: false }, done));
          server.close();
          expect(statusCode).toBe(201);
        });`,
      }),
    );
    expect(stderr.match(/from checkpoint/g).length).toBeGreaterThanOrEqual(3);
    expect(stderr).toMatch(/from new-process .*passed/);
  },
);
