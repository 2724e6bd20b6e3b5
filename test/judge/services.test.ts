// Tests on a real PostgreSQL, and on other things that workers would share.
import { once } from "node:events";
import { isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { broadTest, inBreadth } from "../support/breadth.ts";
import { usePostgres } from "../support/postgres.ts";
import { mutest, tempProject } from "../support/project.ts";
import { annotatedVerdicts, statementsOnly } from "../support/runners.ts";

const engines = inBreadth(["warm", "swap"], ["warm"]).map((name) => [["--engine", name]]);
const newDatabase = usePostgres();

const manifest = (scripts, extra) => JSON.stringify({ scripts, ...extra });

const sqlIn = (schema = '"public"') => ({
  "sql.cjs": `const { Client } = require("pg");
module.exports = async function sql(text, schema = ${schema}) {
  const db = new Client(process.env.DATABASE_URL);
  await db.connect();
  await db.query("set search_path to " + schema);
  return (await db.query(text).finally(() => db.end())).rows;
};
if (require.main === module) module.exports(process.argv[2]);`,
});

/** Without its delete, the first leaves a row. On that row, the next would pass without its insert. */
const stock = {
  "src/stock.cjs": `const sql = require("../sql.cjs");
async function remove() {
  await sql("delete from stock"); // Killed
  return true;
}
async function add() {
  await sql("insert into stock values ('nut')"); // Killed
  await sql("select 'noted'"); // Survived
  return true;
}
module.exports = { add, remove }; // Killed`,
};
const stockTest = (head = "") => `
const assert = require("node:assert"), sql = require("./sql.cjs"), stock = require("./src/stock.cjs");
${head}
it("adds and removes", async () => {
  await stock.add();
  assert.equal((await sql("select * from stock")).length, 1);
  await stock.remove();
  assert.equal((await sql("select * from stock")).length, 0);
});`;
const CREATE = "create table stock (sku text primary key)";

async function expectAnnotated(dir, args, env) {
  const run = await annotatedVerdicts(dir, ["src", "-j2", "--debug", ...args], { env });
  expect(run.actual).toEqual(run.expected);
  expect(run.report.flakyTests ?? []).toEqual([]);
  return run.stderr;
}

const onNode = {
  ...sqlIn(),
  ...stock,
  "package.json": manifest({ test: "node --test a.test.cjs" }),
  "a.test.cjs": stockTest(`const { before, it } = require("node:test");
    before(() => sql("create table if not exists stock (sku text primary key)"));`),
};

test.each(engines)("with %j, a spoilt database stops the run, unless --reset puts it back", async (flags) => {
  const { env, port } = await newDatabase();
  const dir = tempProject(onNode);
  const reset = "node sql.cjs 'drop table if exists stock'";
  expect(await expectAnnotated(dir, [...flags, "--reset", reset], env)).toContain(
    `The mutants will use the server at 127.0.0.1:${port}.`,
  );

  const { exitCode, stderr } = await mutest(dir, ["src", "-j2", ...statementsOnly, ...flags], { env });
  expect([exitCode, stderr]).toEqual([
    4,
    expect.stringMatching(/The mutant \w{32} \(src\/stock.cjs:3\) has left the server[^]*--reset/),
  ]);
});

broadTest("a script's own steps put the database back, and leave it as a plain run does", async () => {
  const { env, tables } = await newDatabase();
  const scripts = {
    pretest: `node sql.cjs "${CREATE}"`,
    test: "node --test a.test.cjs",
    posttest: "node sql.cjs 'drop table stock'",
  };
  await expectAnnotated(tempProject({ ...onNode, "package.json": manifest(scripts) }), [], env);
  expect(await tables()).toEqual([]);
});

test("rows that earlier runs have left, and that the original code passes over, kill no mutant", async () => {
  const { env } = await newDatabase();
  const dir = tempProject({
    ...onNode,
    "src/stock.cjs": `async function list(sql, sku, parts = ["select * from stock"]) {
  parts.push("where sku = '" + sku + "'"); // Survived: a clean database has only that row
  return sql(parts.join(" "));
}
module.exports = { list }; // Killed`,
    "a.test.cjs": `const sql = require("./sql.cjs"), { list } = require("./src/stock.cjs");
      require("node:test")("lists", async () => {
        const sku = require("node:crypto").randomUUID();
        await sql("create table if not exists stock (sku text); insert into stock values ('" + sku + "')");
        require("node:assert").equal((await list(sql, sku)).length, 1);
      });`,
  });
  await expectAnnotated(dir, ["--reset", "node sql.cjs 'drop table if exists stock'"], env);
});

const onJest = {
  ...stock,
  "package.json": manifest(
    { test: "jest" },
    {
      jest: {
        transform: {},
        testMatch: ["**/*.test.cjs"],
        globalSetup: "./up.cjs",
        globalTeardown: "./down.cjs",
      },
    },
  ),
  "a.test.cjs": stockTest(),
};

test("workers share one global set-up, and run side by side in the schemas that it has made for Jest's ids", async () => {
  const { env, tables } = await newDatabase();
  const forEach = (text) =>
    `module.exports = async () => { for (const id of [1, 2]) await require("./sql.cjs")(\`${text}\`, "w" + id); };`;
  const dir = tempProject({
    ...onJest,
    ...sqlIn('"w" + process.env.JEST_WORKER_ID'),
    "up.cjs": forEach(`create schema w\${id}; ${CREATE}`),
    "down.cjs": forEach("drop schema w${id} cascade"),
  });
  expect(await expectAnnotated(dir, [], env)).toContain("Each worker has its own part there.");
  expect(await tables()).toEqual([]);
});

const onVitest = (setUp) => ({
  ...sqlIn('process.env.VITEST_POOL_ID && "public"'),
  "package.json": manifest({ test: "vitest run" }),
  "vitest.config.mjs": `export default { test: { globals: true, globalSetup: "up.mjs" } };`,
  "up.mjs": `import sql from "./sql.cjs";
    export default async function ({ provide }) {
      await sql("${CREATE}", "public");
      ${setUp}
      return () => sql("drop table stock", "public");
    }`,
});

broadTest(
  "a test that reads its worker's id in passing takes turns, and a survivor gets a clean database",
  async () => {
    const { env, tables } = await newDatabase();
    const dir = tempProject({
      ...onVitest('provide("sku", "nut"); process.env.UNIT = "g";'),
      "src/save.js": `export async function save(sql) {
  await sql("insert into stock values ('nut') on conflict do nothing"); // Killed: though every control leaves that row
  await sql("select 1"); // Survived
}
export function label(parts) {
  parts.push("!"); // Killed
}`,
      "a.test.js": `import sql from "./sql.cjs"; import { save } from "./src/save.js";
      it("saves", async () => { await save(sql); expect(await sql("select * from stock")).toHaveLength(1); });`,
      "b.test.js": `import { inject } from "vitest"; import { label } from "./src/save.js";
      it("labels", () => { const parts = [inject("sku"), process.env.UNIT]; label(parts); expect(parts.join("")).toBe("nutg!"); });`,
    });
    const stderr = await expectAnnotated(dir, [], env);
    expect(stderr).toContain("One worker at a time runs the 1 test file that shares it.");
    expect(stderr).not.toContain("swap");
    expect(await tables()).toEqual([]);
  },
);

test.each(engines)("with %j, the global teardown runs after a hang and after Ctrl-C", async (flags) => {
  const { env, tables } = await newDatabase();
  const dir = tempProject({
    ...onVitest(""),
    "src/wait.js": `export function wait(cell) {
  cell[0] = 1; // Timeout
  return Atomics.wait(cell, 0, 0);
}`,
    "a.test.js": `import sql from "./sql.cjs"; import { wait } from "./src/wait.js";
      it("waits", async () => { await sql("select 1"); wait(new Int32Array(new SharedArrayBuffer(4))); });`,
  });
  const args = [...flags, "--exec-timeout", "4"];
  await expectAnnotated(dir, args, env);
  expect(await tables()).toEqual([]);

  const run = mutest(dir, ["src", ...statementsOnly, ...args], { env });
  await expect.poll(tables, { timeout: 60_000, interval: 20 }).toEqual(["stock"]);
  run.kill("SIGINT");
  await once(run, "exit");
  expect([(await run).exitCode, await tables()]).toEqual([130, []]);
});

test.runIf(isBuiltin("node:sqlite"))("workers take turns at a SQLite file outside the project", async () => {
  const dir = tempProject({
    "package.json": manifest({ test: "node --test a.test.cjs" }),
    "src/note.cjs": `module.exports = function note(db) { // Killed
  db.exec("insert into notes values (1)"); // Killed
  db.exec("select 1"); // Survived
  db.exec("select 2"); // Survived
  db.exec("select 3"); // Survived
};`,
    "a.test.cjs": `const db = new (require("node:sqlite").DatabaseSync)(process.env.TEST_DB);
      require("node:test")("notes", () => {
        db.exec("begin exclusive; create table notes (text)");
        require("./src/note.cjs")(db);
        require("node:assert").equal(db.prepare("select * from notes").all().length, 1);
        db.exec("drop table notes; commit");
      });`,
  });
  const file = join(dirname(dir), "test.db");
  expect(await expectAnnotated(dir, [], { TEST_DB: file })).toContain(
    `The mutants will use the path ${file}.`,
  );
});

test("a flaky test still kills the mutant with which it always fails", async () => {
  const dir = tempProject({
    "package.json": manifest({ test: "node --test a.test.cjs" }),
    "src/fill.cjs": `module.exports = function fill(list) { // Killed
  list.push(1); // Killed
  list.sort(); // Survived
};`,
    // It fails in every third run.
    "a.test.cjs": `const fs = require("node:fs"), assert = require("node:assert");
      require("node:test")("fills", () => {
        const list = [];
        require("./src/fill.cjs")(list);
        fs.appendFileSync(process.env.RUNS, "x");
        assert.deepEqual([list, fs.statSync(process.env.RUNS).size % 3 === 2], [[1], false]);
      });`,
  });
  const runs = join(dirname(dir), "runs");
  const run = await annotatedVerdicts(dir, ["src", "--allow-write", runs], { env: { RUNS: runs } });
  expect(run.actual).toEqual(run.expected);
  expect(run.stdout + run.stderr).toMatch(/flaky/i);
});
