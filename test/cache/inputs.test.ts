// One real run fills the cache. Each input is then changed in turn, to see whether mutest would test again.
import { readFileSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { resolveOptions } from "../../dist/src/config/resolve.js";
import { flagOrigin } from "../../dist/src/config/settings.js";
import { run } from "../../dist/src/run/run.js";
import { silentLog } from "../../src/util/log.ts";
import { git, initRepo } from "../support/git.ts";
import { tempProject, userEnv, writeFiles } from "../support/project.ts";

beforeEach(() => {
  const kept = userEnv();
  for (const name of Object.keys(process.env)) if (!(name in kept)) vi.stubEnv(name, undefined);
});
afterEach(() => vi.unstubAllEnvs());

async function statuses(dir, hooks = {}) {
  const flags = {
    targets: ["src"],
    disable: ["*"],
    enable: ["expression/comparison"],
    typecheck: false,
    concurrency: 1,
  };
  const { mutants } = await run(await resolveOptions(flags, flagOrigin(dir), false), {
    log: silentLog,
    ...hooks,
  });
  return mutants.map(({ status }) => status);
}

/** Stops the run as soon as it would start any command. */
async function startsTests(dir) {
  const started = new Error("A command starts.");
  try {
    await statuses(dir, {
      onBaseline: () => {
        throw started;
      },
    });
    return false;
  } catch (error) {
    if (error !== started) throw error;
    return true;
  }
}

/** Those of the variables whose change makes mutest test again. */
async function reopening(dir, names) {
  const found = [];
  for (const name of names) {
    const before = process.env[name];
    vi.stubEnv(name, "changed");
    if (await startsTests(dir)) found.push(name);
    vi.stubEnv(name, before);
  }
  return found;
}

async function expectReuseInAnotherJob(dir) {
  const job = { SHLVL: "9", TERM: "other", SSH_TTY: "/dev/pts/9", GITHUB_RUN_ID: "2", npm_command: "exec" };
  for (const [name, value] of Object.entries({ ...job, PATH: `${process.env.PATH}:/other` }))
    vi.stubEnv(name, value);
  expect(await startsTests(dir)).toBe(false);
}

async function expectEditToReopen(dir, folder, file) {
  const before = readFileSync(join(folder, file));
  writeFiles(folder, { [file]: "edited" });
  expect(await startsTests(dir), file).toBe(true);
  writeFiles(folder, { [file]: before });
}

const manifest = (script, fields = {}) => JSON.stringify({ scripts: { test: script }, ...fields });
const age = "exports.isAdult = (age) => age >= 18;";

const runners = {
  vitest: {
    "package.json": manifest("vitest run", { type: "module" }),
    "vitest.config.js": `export default { test: { globals: true, globalSetup: "start.js", bail: process.env.CONFIG ? 1 : 0 } };`,
    "start.js": "export default () => void process.env.START;",
    head: `import.meta.env.RUNNER; "RUNNER_TOO" in import.meta.env;`,
  },
  jest: {
    "package.json": manifest("jest"),
    "jest.config.js": `module.exports = { transform: {}, globalSetup: "./start.js", bail: process.env.CONFIG ? 1 : 0 };`,
    "start.js": "module.exports = () => void process.env.START;",
    head: "process.env.RUNNER; process.env.RUNNER_TOO;",
  },
  mocha: {
    "package.json": manifest("mocha", { type: "module" }),
    ".mocharc.cjs": `module.exports = { require: "./start.js", bail: !!process.env.CONFIG };`,
    "start.js": "export const mochaGlobalSetup = () => void process.env.START;",
    head: "process.env.RUNNER; process.env.RUNNER_TOO;",
  },
  node: {
    "package.json": manifest("node --import ./start.js --test test/a.test.js $CONFIG", { type: "module" }),
    "start.js": "process.env.START;",
    head: `import { it } from "node:test"; process.env.RUNNER; process.env.RUNNER_TOO;`,
  },
};

test.each(Object.keys(runners))(
  "on %s, a verdict depends on the variables that are read, and no others",
  async (name) => {
    const { head, ...files } = runners[name];
    const load = (names, from) =>
      name === "jest" ? `const ${names} = require("${from}");` : `import ${names} from "${from}";`;
    const dir = tempProject({
      ...files,
      "node_modules/settings/index.js":
        "const { env } = process; env.ON_LOAD; exports.ask = () => env.ON_CALL;",
      "src/a.js": `${name === "jest" ? "exports." : "export const "}isAdult = (age) => age >= 18 || (process.env.MUTANT_ONLY ?? false);`,
      "test/a.test.js": `${head}
      ${load("{ env }", "node:process")} ${load("{ ask }", "settings")} ${load("{ isAdult }", "../src/a.js")}
      const { DESTRUCTURED } = process.env;
      env.IMPORTED; Object.hasOwn(env, "OWN"); env.GITHUB_REF; ask();
      it("adult", () => { if (!isAdult(18)) throw new Error("Not with " + env.TOKEN); });`,
    });
    vi.stubEnv("TOKEN", "secret-value");
    vi.stubEnv("UNREAD", "before");
    expect(await statuses(dir)).toEqual(["killed"]);
    const read =
      "CONFIG START RUNNER RUNNER_TOO ON_LOAD ON_CALL DESTRUCTURED IMPORTED OWN GITHUB_REF MUTANT_ONLY".split(
        " ",
      );
    expect(await reopening(dir, [...read, "UNREAD", "UNSET"])).toEqual(read);
    await expectReuseInAnotherJob(dir);
    const stored = readFileSync(join(dir, ".mutest/cache/verdicts"), "utf8");
    expect(stored).toContain("Not with $TOKEN");
    expect(stored).not.toContain("secret-value");
  },
);

const nodeProject = (body, files = {}, script = "node --test test/a.test.js") =>
  tempProject({
    "package.json": manifest(script),
    "src/a.js": age,
    "test/a.test.js": `const { isAdult } = require("../src/a.js");
      require("node:test")("adult", async () => { ${body}; require("node:assert").ok(isAdult(Number(process.env.AGE ?? 18))); });`,
    ...files,
  });

test.each([
  ["spreads process.env", "({ ...process.env })"],
  ["starts a process", `require("node:child_process").execSync("exit 0")`],
  ["starts a thread", `await new (require("node:worker_threads").Worker)("", { eval: true }).terminate()`],
])("a test that %s depends on the whole environment", async (_, body) => {
  const dir = nodeProject(body);
  expect(await statuses(dir)).toEqual(["killed"]);
  expect(await reopening(dir, ["ANY"])).toEqual(["ANY"]);
  await expectReuseInAnotherJob(dir);
});

test("a file that a flag names is an input of every test", async () => {
  const dir = nodeProject(
    "",
    { "test/test.env": "AGE=18" },
    "node --env-file=test/test.env --test test/a.test.js",
  );
  expect(await statuses(dir)).toEqual(["killed"]);
  writeFiles(dir, { "test/test.env": "AGE=30" });
  expect(await statuses(dir)).toEqual(["survived"]);
});

test("what a command before the tests makes is an input, also when no Node process reads its source", async () => {
  const body = `process.env.AGE = require("node:fs").readFileSync("made.txt", "utf8")`;
  const dir = nodeProject(body, { "ages/one.txt": "18" }, "sh make.sh && node --test test/a.test.js");
  writeFiles(dir, { "make.sh": "cat ages/* > made.txt" });
  expect(await statuses(dir)).toEqual(["killed"]);
  expect(await reopening(dir, ["ANY"])).toEqual(["ANY"]);
  writeFiles(dir, { "ages/one.txt": "30" });
  expect(await statuses(dir)).toEqual(["survived"]);
});

test("a script whose runner had to be observed is not run again while nothing changes", async () => {
  const wrapper = `process.exit(require("node:child_process").spawnSync("node", ["--test", "test/a.test.js"]).status);`;
  const dir = nodeProject("", { "run.js": wrapper }, "node run.js");
  expect(await statuses(dir)).toEqual(["killed"]);
  expect(await reopening(dir, ["ANY"])).toEqual(["ANY"]);
  await expectReuseInAnotherJob(dir);
  expect(await statuses(dir)).toEqual(["killed"]);
});

test("on swap, a verdict depends on the environment, on files outside the project and on git", async () => {
  const outside = tempProject({
    "data.txt": "1",
    "linked/data.txt": "1",
    "listed/one": "",
    "mutant.txt": "1",
  });
  const dir = tempProject({
    "package.json": "{}",
    "src/a.js": age,
    "check.js": `const fs = require("node:fs"), outside = ${JSON.stringify(outside)};
      for (const path of [outside + "/data.txt", "../beside.txt", "linked/data.txt"]) fs.readFileSync(path);
      fs.readdirSync(outside + "/listed"); fs.existsSync(outside + "/missing"); process.env.GITHUB_REF;
      require("node:child_process").execSync("git rev-parse HEAD");
      if (!require("./src/a.js").isAdult(18)) process.exit(fs.readFileSync(outside + "/mutant.txt").length);`,
  });
  const top = dirname(dir);
  writeFiles(top, { "beside.txt": "1" });
  symlinkSync(join(outside, "linked"), join(dir, "linked"), "junction");
  initRepo(top);
  writeFiles(dir, { "package.json": manifest("node check.js") });
  expect(await statuses(dir)).toEqual(["killed"]);
  await expectReuseInAnotherJob(dir);

  expect(await reopening(dir, ["ANY", "GITHUB_REF", "GITHUB_SHA"])).toEqual(["ANY", "GITHUB_REF"]);
  for (const file of ["data.txt", "linked/data.txt", "mutant.txt"])
    await expectEditToReopen(dir, outside, file);
  await expectEditToReopen(dir, top, "beside.txt");
  for (const file of ["listed/two", "missing"]) {
    writeFiles(outside, { [file]: "" });
    expect(await startsTests(dir), file).toBe(true);
    rmSync(join(outside, file));
  }
  expect(await startsTests(dir)).toBe(false);
  git(top, "tag", "v1");
  expect(await startsTests(dir)).toBe(true);
});
