import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, onTestFinished, test } from "vitest";
import { inBreadth } from "../support/breadth.ts";
import { bin, mutest, mutestReport, tempProject, userEnv, writeFiles } from "../support/project.ts";
import { beside, contentsOf, eventually, pidsIn, stillRunning } from "./support.ts";

const plainTest = { "test.js": 'import { check } from "./check.js";\ncheck();\n' };
const swap = ["--test-command", "node test.js"];

/** `files` holds a test that calls `check`. `exclusive` is for a way that refuses a second run. */
const ways = [
  {
    name: "warm",
    args: ["--runner", "vitest", "--engine", "warm", "-j", "1"],
    files: {
      "check.test.js":
        'import { test } from "vitest";\nimport { check } from "./check.js";\ntest("check", check);\n',
    },
  },
  { name: "swap", args: [...swap, "-j", "1"], files: plainTest },
  {
    name: "exec",
    args: ["--exec", 'cp "$MUTATE_CHANGED" "$MUTATE_ORIGINAL"; node test.js && exit 1; exit 0'],
    files: plainTest,
  },
  { name: "in place", args: [...swap, "--in-place"], files: plainTest, exclusive: true },
];

const harms = `
import { spawn } from "node:child_process";
import fs from "node:fs";

const note = (pid) => fs.appendFileSync(process.env.OUT + "/pids", pid + "\\n");
const server = "process.on('SIGTERM', () => {}); require('net').createServer().listen(0, '127.0.0.1')";

export function deletes() { for (const name of fs.readdirSync(".")) fs.rmSync(name, { recursive: true }); }
export function overwrites() { for (const name of ["data.txt", "harms.js", "litter"]) fs.writeFileSync(name, "junk"); }
export function loops() { process.on("SIGTERM", () => {}); note(process.pid); for (;;); }
export function recurses() { recurses(); }
export function allocates() { for (const held = []; ; ) held.push(Buffer.alloc(1e7, 1)); }
export function floods() { for (;;) try { fs.writeSync(1, "flood".repeat(1e4)); } catch {} }
export function exits() { process.exit(1); }
export function serves() {
  for (const detached of [false, true]) {
    const child = spawn(process.execPath, ["-e", server], { detached, stdio: "inherit" });
    child.unref();
    note(child.pid);
  }
}
export function hangs() { serves(); fs.writeFileSync("data.txt", "junk"); loops(); }
export function waits() {
  note(process.pid);
  while (!fs.existsSync(process.env.OUT + "/go")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
}
export function nothing() {}
`;

const check = `
import assert from "node:assert";
import fs from "node:fs";
import * as harms from "./harms.js";
import * as guards from "./src/guards.js";

export function check() {
  assert.equal(fs.readFileSync("data.txt", "utf8"), "data");
  assert(!fs.existsSync("litter"));
  for (const [name, guard] of Object.entries(guards)) if (guard(0)) harms[name.replace(/\\d+$/, "")]();
}
`;

/** A project with one mutant for each of `names`, in that order, which sets off that harm. */
function setUp(way, names) {
  const root = tempProject({
    "package.json": '{ "type": "module" }',
    ".git/HEAD": "ref: refs/heads/main\n",
    "data.txt": "data",
    "harms.js": harms,
    "check.js": check,
    "src/guards.js": names.map((name, i) => `export function ${name}${i}(n) { return n > 0; }\n`).join(""),
    ...way.files,
  });
  const [tmp, OUT] = [beside(root, "tmp"), beside(root, "out")];
  const pids = join(OUT, "pids");
  const before = contentsOf(root);
  const args = [
    "src/guards.js",
    "--disable",
    "*",
    "--enable",
    "expression/comparison",
    "--no-cache",
    "--allow-write",
    OUT,
    ...way.args,
  ];
  const env = { TMPDIR: tmp, OUT };
  onTestFinished(() => stillRunning(pids).forEach((pid) => process.kill(pid, "SIGKILL")));
  return {
    root,
    args,
    env,
    pids,
    start: (...more) => mutest(root, [...args, ...more], { env }),
    expectNoTrace() {
      expect(stillRunning(pids)).toEqual([]);
      expect(contentsOf(root)).toEqual(before);
      expect(readdirSync(tmp).filter((name) => name.startsWith("mutest-"))).toEqual([]);
    },
  };
}

const patient = ["--exec-timeout", "200"];
const canMount = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "none", tmpdir()]).status === 0;

describe.each(inBreadth(ways, ["warm", "in place"]))("$name", (way) => {
  async function expectVerdicts(verdicts, more) {
    const { root, args, env, pids, expectNoTrace } = setUp(
      way,
      verdicts.map(([name]) => name),
    );
    const { mutants } = await mutestReport(root, [...args, ...more], { env });
    expect(mutants.map(({ status }, i) => [verdicts[i][0], status])).toEqual(verdicts);
    expect(pidsIn(pids)).not.toEqual([]);
    expectNoTrace();
  }

  test("a mutant's damage reaches neither the user nor the next mutant", () =>
    expectVerdicts(
      [
        ["deletes", "Survived"],
        ["nothing", "Survived"],
        ["overwrites", "Survived"],
        ["nothing", "Survived"],
        ["recurses", "Killed"],
        ["allocates", "Timeout"],
        ["exits", "Killed"],
        ["serves", "Survived"],
      ],
      [...patient, "--max-memory", "400"],
    ));

  test("a mutant that never ends gets a verdict", () =>
    expectVerdicts(
      [
        ["loops", "Timeout"],
        ["floods", "Timeout"],
      ],
      ["--exec-timeout", "2"],
    ));

  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
    ["SIGKILL", undefined],
  ])("%s leaves no trace", async (signal, exitCode) => {
    const { start, pids, expectNoTrace } = setUp(way, ["hangs"]);
    const run = start(...patient);
    await eventually(() => expect(pidsIn(pids)).toHaveLength(3));
    process.kill(run.pid, signal);
    expect((await run).exitCode).toBe(exitCode);
    if (signal === "SIGKILL") await eventually(expectNoTrace);
    else expectNoTrace();
  });

  test("a closed pipe leaves no trace", async () => {
    const { start, expectNoTrace } = setUp(way, ["serves", "overwrites"]);
    const run = start("--format", "classic");
    run.stdout.destroy();
    expect((await run).stderr).not.toMatch(/EPIPE|^\s+at /m);
    await eventually(expectNoTrace);
  });

  test("a second run does not disturb the first", async () => {
    const { start, pids, env, expectNoTrace } = setUp(way, ["waits"]);
    const first = start(...patient);
    await eventually(() => expect(pidsIn(pids)).toHaveLength(1));
    const second = start(...patient);
    if (way.exclusive)
      expect(await second).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("Another mutest") });
    else await eventually(() => expect(stillRunning(pids)).toHaveLength(2));
    writeFiles(env.OUT, { go: "" });
    for (const run of way.exclusive ? [first] : [first, second]) {
      expect((await run).stdout).toContain("0 passed, 1 failed");
    }
    expectNoTrace();
  });

  test.skipIf(!canMount)("a full disk is named", async () => {
    const { root, args, env, expectNoTrace } = setUp(
      { ...way, files: { ...way.files, big: "x".repeat(300_000) } },
      ["nothing"],
    );
    const onSmallDisk = ["-rm", "sh", "-c", 'mount -t tmpfs -o size=200k none "$TMPDIR" && exec "$@"', "sh"];
    const run = await execa("unshare", [...onSmallDisk, process.execPath, bin, ...args], {
      cwd: root,
      env: userEnv(env),
      extendEnv: false,
      reject: false,
    });
    expect(run).toMatchObject({ exitCode: 4, stderr: expect.stringContaining("The disk is full") });
    expectNoTrace();
  });
});
