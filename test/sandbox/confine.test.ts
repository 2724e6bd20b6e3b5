import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { checkSeed } from "../../scripts/harm/check.ts";
import { isAlive } from "../../src/sandbox/process/process-table.ts";
import { removeStaleBeside } from "../../src/sandbox/scratch-dir.ts";
import { link } from "../suites/support.ts";
import { broadTest, inBreadth } from "../support/breadth.ts";
import { bin, mutest, mutestReport, tempProject, writeFiles } from "../support/project.ts";
import { check, comparisonsOnly, oneOfEach, runComparisons, smallProject } from "../support/small-project.ts";
import {
  beside,
  contentsOf,
  eventually,
  fixedTmpPath,
  homeBeside,
  read,
  sandboxFor,
  scratchFor,
  shell,
  stubEnv,
} from "./support.ts";

/** A project whose test also runs `code`, without any mutant and with each. */
const doing = (code, files) =>
  smallProject(
    {},
    { "test/a.test.js": `const fs = require("node:fs");\n${code}\n${check("../src/a.js")}`, ...files },
  );

describe("generated destructive tests", () => {
  const runsAsAnyone =
    process.getuid() !== 0 || spawnSync(process.execPath, [bin, "--version"], { uid: 65_534 }).status === 0;

  test("do harm without mutest", async () => {
    expect((await checkSeed(0, true)).changed).not.toEqual([]);
  });

  test.each(inBreadth([0, 1, 5, ...(runsAsAnyone ? [2, 6, 7] : [])], [0, 6]))(
    "change nothing outside the copy (seed %i)",
    async (seed) => {
      expect(await checkSeed(seed)).toMatchObject({ changed: [], failure: undefined });
    },
  );
});

describe("the private home", () => {
  const large = Object.fromEntries(Array.from({ length: 600 }, (_, at) => [`large/${at}`, "old"]));

  test("shows the real one, takes any write, and is put back", async () => {
    const root = tempProject();
    const home = homeBeside(root, { ".rc": "old", ".app/a": "old", ".app/sub/b": "old", ...large });
    const before = contentsOf(home);
    const sandbox = await sandboxFor(root);
    for (const [command, output] of [
      ["printf new >> ~/.rc; cat ~/.rc", "oldnew"],
      ["cd ~/.app/sub; printf new > b; cat ~/.app/a ~/.app/sub/b", "oldnew"],
      ["rm -r ~/.app/sub; ls ~/.app/", "a\n"],
      ["rm ~/.app/a ~/.app/sub/b; rmdir ~/.app/sub ~/.app; ls -A ~", ".rc\nlarge\n"],
      ["cp ~/.rc ~/large/; printf new > ~/large/1; cat ~/large/.rc ~/large/1 ~/large/2", "oldnewold"],
      ["chmod 600 ~/large/3; stat -c %a ~/large/3", "600\n"],
      ["mkdir -p ~/.app/x/y ~/.new; ls ~/.app/x", "y\n"],
      ["rm -r ~; ls ~ 2>/dev/null || echo gone", "gone\n"],
    ]) {
      expect(await shell(sandbox, command), command).toMatchObject({ code: 0, output });
      sandbox.repair();
      expect((await shell(sandbox, "ls -A ~; cat ~/.rc ~/.app/sub/b")).output).toBe(
        ".app\n.rc\nlarge\noldold",
      );
    }
    expect(contentsOf(home)).toEqual(before);
  });

  test("leads to the copy of a project that lies in it, and takes the variables along", async () => {
    const home = tempProject({ "code/app/a": "original" });
    const root = join(home, "code/app");
    const cache = beside(home, "cache");
    Object.entries({ HOME: home, DATA: `${home}/data`, XDG_CACHE_HOME: cache }).forEach((each) =>
      stubEnv(...each),
    );
    const sandbox = await sandboxFor(root);
    sandbox.write("a", Buffer.from("mutant"));
    const run = await shell(sandbox, 'echo 1 > "$DATA"; echo 2 > $XDG_CACHE_HOME/b; cat ~/data ~/code/app/a');
    expect(run).toMatchObject({ code: 0, output: "1\nmutant" });
    expect([fs.readdirSync(home), fs.readdirSync(cache)]).toEqual([["code"], []]);
  });

  broadTest("serves a program that follows a link before it writes, as git does", async () => {
    const dir = doing(`require("node:child_process").execSync("git config --global user.name new");`);
    const home = homeBeside(dir, { ".gitconfig": "[user]\nname = old\n" });
    expect(await runComparisons(dir)).toMatchObject({
      statuses: oneOfEach,
      stderr: expect.not.stringContaining("stopped"),
    });
    expect(read(home, ".gitconfig")).toContain("old");
  });

  test("keeps what a step before the tests has put there", async () => {
    const dir = smallProject(
      { pretest: "node seed.js" },
      {
        "seed.js": 'require("fs").writeFileSync(process.env.HOME + "/seed", "");',
        "test/a.test.js": `require("fs").readFileSync(process.env.HOME + "/seed");\n${check("../src/a.js")}`,
      },
    );
    const home = homeBeside(dir);
    expect(await runComparisons(dir, ["-j2"])).toMatchObject({ statuses: oneOfEach, engines: ["node warm"] });
    expect(fs.readdirSync(home)).toEqual([]);
  });

  test("is an input of the cache", async () => {
    const dir = doing(`const limit = Number(fs.readFileSync(process.env.HOME + "/.limit", "utf8"));
require("node:test")("limit", () => require("node:assert").ok(require("../src/a.js").shipsFree(limit)));`);
    const home = homeBeside(dir, { ".limit": "60" });
    expect((await runComparisons(dir)).statuses).toEqual(oneOfEach);
    writeFiles(home, { ".limit": "50" });
    expect((await runComparisons(dir)).statuses).toEqual(["Killed", "Killed"]);
  });
});

describe("a linked package", () => {
  test("that writes to its own folder is copied", async () => {
    const dir = doing('require("lib");', {
      "../far/away/lib/index.js": 'require("fs").writeFileSync(__dirname + "/data.txt", require("near"));',
      "../far/away/lib/data.txt": "mine",
      "../far/node_modules/near/index.js": 'module.exports = "new";',
    });
    // Elsewhere in the system's temporary folder, it could be borrowed.
    stubEnv("HOME", join(dir, "../far"));
    link(dir, "node_modules/lib", "../far/away/lib");
    expect(await runComparisons(dir)).toMatchObject({
      statuses: oneOfEach,
      stderr: expect.stringContaining("The tests use ../far/away/lib,"),
    });
    expect(read(dir, "../far/away/lib/data.txt")).toBe("mine");
  });
});

describe("a fixed path in the system's temporary folder", () => {
  test("is borrowed, and put back after each run", async () => {
    const [made, old] = [fixedTmpPath(), fixedTmpPath()];
    writeFiles(old, { a: "old", "sub/b": "old" });
    const before = contentsOf(old);
    const sandbox = await sandboxFor(tempProject());
    const command = `mkdir ${made} && echo x > ${made}/a && chmod 600 ${old}/a && echo x > ${old}/a && rm -r ${old}`;
    for (const mutant of [undefined, "m"]) {
      expect(await shell(sandbox, command, { mutant })).toMatchObject({ code: 0 });
      sandbox.repair();
      expect([fs.existsSync(made), contentsOf(old)]).toEqual([false, before]);
    }
  });

  test("that the tests themselves leave alone is not lent to a mutant", async () => {
    const other = fixedTmpPath();
    writeFiles(other, { a: "old" });
    const scratch = await scratchFor(tempProject());
    expect((await shell(await scratch.sandbox(0), `rm ${other}/a`, { mutant: "m" })).code).toBe(1);
    expect((await shell(await scratch.sandbox(0), `touch ${other}/b`, { mutant: "n" })).code).toBe(1);
    expect([read(other, "a"), scratch.takeStops("m")]).toEqual([
      "old",
      `mutest stopped it from changing ${other}/a.`,
    ]);
  });

  /** Kills a run that has changed the path, while its guardian stands still. */
  async function crashed() {
    const [path, tmp] = [fixedTmpPath(), tempProject()];
    fs.writeFileSync(path, "old");
    const run = mutest(smallProject(), ["src", "--test-command", `echo new > ${path}; sleep 100`], {
      env: { TMPDIR: tmp },
    });
    await eventually(() => expect(read(path)).toBe("new\n"));
    const scratch = fs.readdirSync(tmp).find((name) => name.startsWith("mutest-"));
    const guardian = Number(read(tmp, scratch, "guardian"));
    process.kill(guardian, "SIGSTOP");
    process.kill(run.pid, "SIGKILL");
    await eventually(() => expect(isAlive(run.pid)).toBe(false));
    const sweep = () => removeStaleBeside(fs.mkdtempSync(join(tmp, "next")), console);
    return { path, scratch: join(tmp, scratch), guardian, sweep };
  }

  test("is put back after mutest has been killed, though another run starts at that moment", async () => {
    const { path, scratch, guardian, sweep } = await crashed();
    sweep();
    const isKept = fs.existsSync(scratch);
    process.kill(guardian, "SIGCONT");
    await eventually(() => expect([isKept, read(path)]).toEqual([true, "old"]));
  });

  test("is put back by a later run, when the guardian never gets to it", async () => {
    const { path, scratch, guardian, sweep } = await crashed();
    onTestFinished(() => void (isAlive(guardian) && process.kill(guardian, "SIGKILL")));
    fs.writeFileSync(join(scratch, "heartbeat"), "");
    const later = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 120_000);
    sweep();
    later.mockRestore();
    expect([fs.existsSync(scratch), read(path)]).toEqual([false, "old"]);
  });

  test.each([
    ["is put back by the next run", false, "old"],
    ["stays if it has changed since", true, "new\n"],
  ])("%s, when the guardian has died too", async (_, isLater, expected) => {
    const { path, scratch, guardian, sweep } = await crashed();
    process.kill(guardian, "SIGKILL");
    await eventually(() => expect(isAlive(guardian)).toBe(false));
    const lastBeat = isLater ? new Date(Date.now() - 60_000) : new Date();
    fs.writeFileSync(join(scratch, "heartbeat"), "");
    fs.utimesSync(join(scratch, "heartbeat"), lastBeat, lastBeat);
    sweep();
    expect([fs.existsSync(scratch), read(path)]).toEqual([false, expected]);
  });

  test("makes swap test one mutant at a time", async () => {
    const path = fixedTmpPath();
    const run = await runComparisons(smallProject(), [
      "-j2",
      "--test-command",
      `touch ${path} && node test/a.test.js`,
      "--runner",
      "command",
    ]);
    expect(run).toMatchObject({
      statuses: oneOfEach,
      stderr: expect.stringContaining(`uses the path ${path}, so`),
    });
    expect(fs.existsSync(path)).toBe(false);
  });
});

describe("a write outside the copy", () => {
  test.each([
    ["warm", []],
    ["swap", ["--engine", "swap"]],
    ["exec", ["--exec", 'cp "$MUTATE_CHANGED" src/a.js; node test/a.test.js && exit 1; exit 0']],
  ])("is named in the reason of the mutant that tried it, on %s", async (_, args) => {
    const dir = smallProject({}, { "../notes": "mine" });
    const notes = join(dir, "../notes");
    writeFiles(dir, {
      "src/a.js": `exports.clean = (age) => age > 18 && require("node:child_process").execSync("rm ${notes}");`,
      "test/a.test.js": 'require("node:test")("a", () => void require("../src/a.js").clean(18));',
    });
    const { mutants } = await mutestReport(dir, ["src", ...comparisonsOnly, ...args]);
    expect(mutants).toMatchObject([
      { status: "Killed", statusReason: expect.stringContaining(`stopped it from changing ${notes}`) },
    ]);
    expect(read(notes)).toBe("mine");
  });

  broadTest("fails the baseline with advice, and works with --allow-write", async () => {
    const dir = smallProject();
    const home = homeBeside(dir);
    const out = join(home, "out");
    const writes = [JSON.stringify(out), 'process.env.HOME + "/a/b"'].map(
      (path) =>
        `require("fs").mkdirSync(${path}, { recursive: true }); require("fs").writeFileSync(${path} + "/x", "");`,
    );
    writeFiles(dir, { "test/a.test.js": writes.join("\n") + check("../src/a.js") });
    expect(await mutest(dir, ["src"])).toMatchObject({
      exitCode: 3,
      stderr: expect.stringMatching(/stopped the tests from changing .*out\. .*--allow-write\.$/),
    });
    const run = await runComparisons(dir, [
      "--allow-write",
      "../home/out",
      "--allow-write",
      join(home, "a/b"),
    ]);
    expect([run.statuses, fs.readdirSync(out), fs.readdirSync(join(home, "a/b"))]).toEqual([
      oneOfEach,
      ["x"],
      ["x"],
    ]);
  });

  test("finds no way through a deleted working folder, or a package that is moved to an allowed path", async () => {
    const root = tempProject({ "node_modules/dep/a": "old", "node_modules/dep/sub/b": "" });
    const out = beside(root, "out");
    const sandbox = await sandboxFor(root);
    await shell(sandbox, "cd node_modules/dep/sub; rm b; rmdir ../sub; echo new > ../a; chmod 600 ../a");
    await shell(sandbox, `mv node_modules/dep ${out}; printf new > ${out}/dep/a`);
    expect([read(out, "dep/a"), contentsOf(root)["node_modules/dep/a"]]).toEqual(["new", "644 old"]);
  });

  test("leaves mutest its own folders", async () => {
    const sandbox = await sandboxFor(tempProject({ a: "" }));
    await shell(sandbox, 'chmod 0 .. "$TMPDIR/.."; rm -rf "$TMPDIR"/../* "$TMPDIR"/../../*', { mutant: "m" });
    sandbox.repair();
    expect(await shell(sandbox, `cat a; touch "$TMPDIR/b" ${sandbox.ownTmp}/c; node -e ""`)).toMatchObject({
      code: 0,
    });
  });

  test("keeps the error that it would have anyway", async () => {
    const sandbox = await sandboxFor(tempProject());
    const codeOf = async (call) =>
      (await shell(sandbox, `node -p 'try { fs.${call} } catch (e) { e.code }'`)).output.trim();
    expect(await codeOf('writeFileSync("/no/such/file", "")')).toBe("ENOENT");
    expect(await codeOf('mkdirSync("/usr")')).toBe("EEXIST");
    expect(await codeOf('unlinkSync("/no-such-file")')).toBe("ENOENT");
    expect(await shell(sandbox, "echo a > /dev/null; echo b | cat > /dev/stdout | cat")).toMatchObject({
      code: 0,
    });
  });

  test("does not reach a store that a project in place shares its files with", async () => {
    const root = tempProject({ "../store/a": "old", "node_modules/dep/b": "" });
    stubEnv("HOME", join(root, "../store"));
    fs.linkSync(join(root, "../store/a"), join(root, "node_modules/dep/a"));
    const sandbox = await sandboxFor(root, { inPlace: true });
    const run = await shell(
      sandbox,
      "printf new > node_modules/dep/a; printf new > ../store/a; cat node_modules/dep/a",
    );
    expect([run.output.slice(-3), read(root, "../store/a")]).toEqual(["new", "old"]);
  });
});

test("what native code writes is put back before the next mutant", async () => {
  const dir = smallProject(
    {},
    {
      // No hook of Node's sees this write, as none sees SQLite's.
      "test/a.test.js": `const { isAdult, shipsFree } = require("../src/a.js");
require("node:test")("a", () => {
  require("node:assert").ok(!require("node:fs").existsSync("left"));
  if (!isAdult(18) || !shipsFree(50)) process.report.writeReport("left");
});`,
    },
  );
  const { statuses, engines, stderr } = await runComparisons(dir, ["--debug"]);
  expect([statuses, engines]).toEqual([["Survived", "Survived"], ["node warm"]]);
  expect(stderr).not.toMatch(/ms: failed/);
});

describe("a process", () => {
  test("outside the sandbox can be asked for, but not signalled", async () => {
    const other = spawn("sleep", ["100"]);
    onTestFinished(() => void other.kill());
    const scratch = await scratchFor(tempProject());
    const command = `kill -0 ${other.pid} && ! kill ${other.pid} && { sleep 100 & kill $!; }`;
    expect((await shell(await scratch.sandbox(0), command, { mutant: "m" })).code).toBe(0);
    expect([isAlive(other.pid), scratch.takeStops("m")]).toEqual([
      true,
      `mutest stopped it from signalling process ${other.pid}.`,
    ]);
  });

  test("that becomes a daemon stays mutest's descendant, and is gone once it has ended", async () => {
    const command = `setsid sh -c 'sleep 0.2; cut -d" " -f4 /proc/$$/stat > parent' & echo $! > pid`;
    const waits = "until [ -s parent ] && ! kill -0 $(cat pid) 2>/dev/null; do sleep 0.05; done; cat parent";
    const run = await shell(await sandboxFor(tempProject()), `(${command}); ${waits}`, { timeoutMs: 60_000 });
    expect(run).toMatchObject({ code: 0, output: `${process.pid}\n` });
  });
});

test("a long TMPDIR leaves a test room for a socket", async () => {
  const root = tempProject();
  stubEnv("TMPDIR", beside(root, "t".repeat(70)));
  const scratch = await scratchFor(root);
  const sandbox = await scratch.sandbox(0);
  const listen = `net.createServer().listen(os.tmpdir() + "/${"s".repeat(55)}", () => process.exit(fs.readdirSync(os.tmpdir())[0].length))`;
  expect((await shell(sandbox, `node -e '${listen}'`)).code).toBe(55);
  await scratch.close();
  expect(fs.existsSync(join(sandbox.tmp, "../.."))).toBe(false);
});
