import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { recoverInPlace } from "../../src/sandbox/in-place/recover.ts";
import { repo, tempProject, writeFiles } from "../support/project.ts";
import { beside, contentsOf, eventually, read, recordingLog, scratchFor, shell } from "./support.ts";

const files = {
  "src/a.js": "original",
  "data.txt": "data",
  "notes.txt": "notes",
  ".git/HEAD": "ref",
  "node_modules/dep/index.js": "dep",
};

function recover(root) {
  const log = recordingLog();
  recoverInPlace(root, log);
  return log.warnings.join("\n");
}

const displacedTexts = (root) =>
  Object.values(contentsOf(join(root, ".mutest/displaced"))).map((item) => item.slice(4));

const scratchModule = pathToFileURL(join(repo, "dist/src/sandbox/run/scratch.js"));

function startScript(root, script, ...args) {
  return spawn(process.execPath, ["--input-type=module", "-e", script, ...args], {
    cwd: root,
    env: { ...process.env, TMPDIR: beside(root, "tmp") },
    stdio: ["ignore", "pipe", "inherit", "ipc"],
  });
}

/** Runs `command` with a mutant in place, and then kills the run. */
async function crash(root, command, { withGuardian }) {
  const script = `
    import { openScratch } from "${scratchModule}";
    const scratch = await openScratch({ root: process.cwd(), packages: [] }, { inPlace: true, allowWrite: [] }, { debug() {} });
    const sandbox = await scratch.sandbox(0);
    sandbox.write("src/a.js", Buffer.from("mutant"));
    console.log((await import("node:fs")).readFileSync(".mutest/in-place.json", "utf8"));
    await sandbox.start({ run: process.argv[1], dir: ".", env: {}, maxMemoryMb: 500 }).exited;
    setTimeout(() => process.send("done"), 400);
    setInterval(() => {}, 1000);`;
  const run = startScript(root, script, command);
  const [[line]] = await Promise.all([once(run.stdout, "data"), once(run, "message")]);
  const journal = JSON.parse(line);
  if (withGuardian) process.kill(journal.guardian.pid, "SIGKILL");
  run.kill("SIGKILL");
  await once(run, "exit");
  return journal;
}

describe("an in-place run", () => {
  test("puts back everything, the repository and dependencies too, and spares a FIFO", async () => {
    const root = tempProject(files);
    execFileSync("mkfifo", [join(root, "pipe")]);
    const before = contentsOf(root);
    const scratch = await scratchFor(root, { inPlace: true });
    const sandbox = await scratch.sandbox(0);
    sandbox.write("src/a.js", Buffer.from("mutant"));
    expect(read(root, "src/a.js")).toBe("mutant");
    await shell(sandbox, "rm -rf src data.txt .git .mutest node_modules; echo x > notes.txt; touch new");
    await scratch.close();
    expect(contentsOf(root)).toEqual(before);
    expect(recover(root)).toBe("");
  });

  test("keeps what the user saved meanwhile, and says where", async () => {
    const root = tempProject(files);
    const log = recordingLog();
    const scratch = await scratchFor(root, { inPlace: true }, log);
    const sandbox = await scratch.sandbox(0);
    sandbox.write("src/a.js", Buffer.from("mutant"));
    writeFiles(root, { "src/a.js": "my edit", "mine.txt": "my file", ".git/HEAD": "my commit" });
    sandbox.restore("src/a.js");
    await scratch.close();
    expect(displacedTexts(root)).toEqual(expect.arrayContaining(["my edit", "my file"]));
    expect(read(root, ".git/HEAD")).toBe("my commit");
    expect(log.warnings.join()).toMatch(/mine\.txt.*\.mutest.displaced/);
  });

  test("locks out every other run", async () => {
    const root = tempProject(files);
    const scratch = await scratchFor(root, { inPlace: true });
    await expect(scratchFor(root, { inPlace: true })).rejects.toThrow("Another mutest");
    expect(() => recover(root)).toThrow(`Another mutest (process ${process.pid})`);
    await scratch.close();
    expect(recover(root)).toBe("");
  });
});

describe("after a crash", () => {
  test("the guardian restores the project, though the journal was deleted", async () => {
    const root = tempProject(files);
    const before = contentsOf(root);
    const { scratch } = await crash(root, "rm -rf data.txt .git .mutest; echo x > notes.txt; touch new", {
      withGuardian: false,
    });
    await eventually(() => expect(fs.existsSync(scratch)).toBe(false));
    expect(contentsOf(root)).toEqual(before);
    expect(recover(root)).toContain("did not finish");
  });

  test("the next start restores the project, but for the user's later edits", async () => {
    const root = tempProject(files);
    const { scratch } = await crash(root, "rm data.txt; echo x > notes.txt; touch new", {
      withGuardian: true,
    });
    const edits = { "src/a.js": "mutant, edited", "mine.txt": "mine" };
    writeFiles(root, edits);
    expect(recover(root)).toContain("Check src/a.js, which may still hold a mutant");
    expect(contentsOf(root)).toEqual(contentsOf(tempProject({ ...files, ...edits })));
    expect(displacedTexts(root)).toContain("original");
    expect([fs.existsSync(scratch), recover(root)]).toEqual([false, ""]);
  });

  test("the journal alone takes the mutant out, when a reboot has emptied the temporary folder", async () => {
    const root = tempProject(files);
    const { scratch } = await crash(root, "true", { withGuardian: true });
    fs.rmSync(scratch, { recursive: true });
    expect(recover(root)).toContain("Restored: src/a.js");
    expect(read(root, "src/a.js")).toBe("original");
  });
});

describe("the journal", () => {
  const frozen = (name) => JSON.parse(read(repo, "test/frozen", `in-place-${name}-v1.json`));

  test("of version 1 is undone, with its backup", () => {
    const root = tempProject({ "src/a.js": "a >= b\n" });
    const scratch = beside(root, "mutest-4242-3d5cAbCdEf");
    writeFiles(scratch, {
      backup: JSON.stringify({ ...frozen("backup"), root }),
      "original/data.txt": "data",
    });
    writeFiles(root, { ".mutest/in-place.json": JSON.stringify({ ...frozen("journal"), scratch }) });
    recover(root);
    expect([read(root, "src/a.js"), read(root, "link")]).toEqual(["a > b\n", "data"]);
  });

  test.each([
    ["{", "is damaged"],
    ["null", "is damaged"],
    [
      JSON.stringify({ ...frozen("journal"), mutated: [{ file: "../x", original: "", mutant: "" }] }),
      "is damaged",
    ],
    ['{ "version": 2 }', "newer mutest"],
  ])("is refused when it cannot be trusted (%#)", (text, message) => {
    expect(() => recover(tempProject({ ".mutest/in-place.json": text }))).toThrow(message);
  });
});

test("a kill at any moment of a busy run is undone", async () => {
  const busy = `
    import { openScratch } from "${scratchModule}";
    const scratch = await openScratch({ root: process.cwd(), packages: [] }, { inPlace: true, allowWrite: [] }, { debug() {} });
    process.send("open");
    for (const sandbox = await scratch.sandbox(0); ; sandbox.restore("src/a.js")) {
      sandbox.write("src/a.js", Buffer.from("mutant"));
      await sandbox.start({ run: "rm data.txt; echo x > notes.txt; touch new", dir: ".", env: {}, maxMemoryMb: 500 }).exited;
      sandbox.repair();
    }`;
  for (const delayMs of fc.sample(fc.integer({ min: 0, max: 150 }), { seed: 1, numRuns: 8 })) {
    const root = tempProject(files);
    const run = startScript(root, busy);
    await once(run, "message");
    await sleep(delayMs);
    run.kill("SIGKILL");
    await once(run, "exit");
    recover(root);
    expect(contentsOf(root)).toEqual(contentsOf(tempProject(files)));
  }
});
