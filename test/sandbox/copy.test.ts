import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { machineTag } from "../../src/sandbox/scratch-dir.ts";
import { tempProject, writeFiles } from "../support/project.ts";
import { beside, contentsOf, read, sandboxFor, scratchFor, shell, stubEnv } from "./support.ts";

function link(root, links) {
  for (const [path, target] of Object.entries(links)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.symlinkSync(target, join(root, path));
  }
}

const useTmp = (dir) => stubEnv("TMPDIR", dir);

describe("a copy", () => {
  test("has ignored files, modes and times, and no .mutest, FIFO or broken .git", async () => {
    const root = tempProject({
      ".gitignore": ".env",
      ".env": "A=1",
      "run.sh": "",
      ".git/HEAD": "",
      ".mutest/x": "",
    });
    fs.chmodSync(join(root, "run.sh"), 0o751);
    fs.utimesSync(join(root, ".env"), 1000, 1000);
    execFileSync("mkfifo", [join(root, "pipe")]);
    const sandbox = await sandboxFor(root);
    expect(fs.readdirSync(sandbox.root).sort()).toEqual([".env", ".gitignore", "run.sh"]);
    expect(fs.statSync(join(sandbox.root, "run.sh")).mode & 0o777).toBe(0o751);
    expect(fs.statSync(join(sandbox.root, ".env")).mtimeMs).toBe(1_000_000);
    expect(basename(sandbox.root)).toBe(basename(root));
  });

  test("leads every link to the project into the copy", async () => {
    const root = tempProject({
      "packages/a/index.js": "original",
      "node_modules/.pnpm/dep@1/node_modules/dep/index.js": "dep",
    });
    link(root, {
      "node_modules/a": "../packages/a",
      "node_modules/@scope/a": join(root, "packages/a"),
      "node_modules/.bin/a": "../a/index.js",
      "node_modules/dep": ".pnpm/dep@1/node_modules/dep",
      "packages/b/node_modules/a": "../../a",
      "../alias": root,
      roundabout: "../alias/packages/a",
      up: "..",
      loop: "loop",
      self: ".",
    });
    const sandbox = await sandboxFor(root);
    sandbox.write("packages/a/index.js", Buffer.from("mutant"));
    for (const dir of [
      "node_modules/a",
      "node_modules/@scope/a",
      "packages/b/node_modules/a",
      "roundabout",
      "up/project/packages/a",
    ]) {
      expect(read(sandbox.root, dir, "index.js"), dir).toBe("mutant");
    }
    expect(read(sandbox.root, "node_modules/.bin/a")).toBe("mutant");
    expect(read(sandbox.root, "node_modules/dep/index.js")).toBe("dep");
    expect(read(root, "packages/a/index.js")).toBe("original");
  });

  test("keeps tool caches to itself, also when node_modules is a link", async () => {
    const root = tempProject();
    const store = beside(root, "store");
    writeFiles(store, { "dep/index.js": "", ".vite/old": "", ".cache/old": "" });
    link(root, { node_modules: store });
    const before = contentsOf(store);
    const run = await shell(
      await sandboxFor(root),
      "cd node_modules && mkdir .vite .cache && touch .vite/a .cache/a && ls",
    );
    expect(run).toMatchObject({ code: 0, output: "dep\n" });
    expect(contentsOf(store)).toEqual(before);
  });

  test("finds a node_modules above the root, and its neighbours in the repository", async () => {
    const repository = tempProject({
      ".git/HEAD": "",
      "base.json": "base\n",
      "shared/x": "x\n",
      "apps/web/a.js": "",
    });
    const sandbox = await sandboxFor(join(repository, "apps/web"));
    const run = await shell(
      sandbox,
      `cat ../../base.json ../../shared/x && node -e 'require.resolve("vitest/package.json")' && rm ../../base.json`,
    );
    expect(run).toMatchObject({ code: 0, output: "base\nx\n" });
    expect(read(repository, "base.json")).toBe("base\n");
  });

  test("never writes through a link that leaves it", async () => {
    const root = tempProject({ "src/a.js": "original" });
    const outside = beside(root, "outside");
    writeFiles(outside, { "a.js": "theirs" });
    link(root, { "linked.js": "../outside/a.js", linked: "../outside" });
    const sandbox = await sandboxFor(root);
    expect(read(sandbox.root, "linked.js")).toBe("theirs");
    for (const file of ["linked.js", "linked/a.js"]) {
      expect(() => sandbox.write(file, Buffer.from("mutant"))).toThrow("link that leaves the project");
    }
    for (const trap of [
      `rm -r src; ln -s "${outside}" src`,
      `ln -f "${outside}/a.js" src/a.js`,
      `ln -sf "${outside}/a.js" src/a.js`,
    ]) {
      await shell(sandbox, trap);
      sandbox.write("src/a.js", Buffer.from("mutant"));
      await shell(sandbox, trap);
      sandbox.restore("src/a.js");
      sandbox.repair();
      expect([read(sandbox.root, "src/a.js"), read(outside, "a.js")]).toEqual(["original", "theirs"]);
    }
  });

  test("gives each write a later time than the last", async () => {
    const sandbox = await sandboxFor(tempProject({ "a.js": "0" }));
    const times = Array.from({ length: 20 }, (_, i) => {
      if (i % 2) sandbox.restore("a.js");
      else sandbox.write("a.js", Buffer.from("1"));
      return Math.round(fs.statSync(join(sandbox.root, "a.js")).mtimeMs);
    });
    expect(times).toEqual([...new Set(times)].sort((a, b) => a - b));
  });

  test("does not see what the user edits during the run", async () => {
    const root = tempProject({ "a.js": "original" });
    const scratch = await scratchFor(root);
    const first = await scratch.sandbox(0);
    writeFiles(root, { "a.js": "edited" });
    fs.rmSync(join(first.root, "a.js"));
    first.repair();
    expect([read(first.root, "a.js"), read((await scratch.sandbox(1)).root, "a.js")]).toEqual([
      "original",
      "original",
    ]);
  });

  test("has variables that point into it", async () => {
    const root = tempProject({ "sub/x": "" });
    const sandbox = await sandboxFor(root);
    vi.stubEnv("DATA", `${root}/data:${root}-other`);
    vi.stubEnv("npm_config_local_prefix", root);
    vi.stubEnv("GIT_DIR", `${root}/.git`);
    onTestFinished(() => vi.unstubAllEnvs());
    const run = await shell(
      sandbox,
      'echo "$PWD $INIT_CWD $TMPDIR $DATA $npm_config_local_prefix [$GIT_DIR]"',
      { dir: "sub" },
    );
    const at = sandbox.root;
    expect(run.output).toBe(`${at}/sub ${at}/sub ${sandbox.tmp} ${at}/data:${root}-other ${at} []\n`);
  });
});

describe.each([false, true])("repair, with inPlace %s", (inPlace) => {
  test("undoes any series of changes", async () => {
    const root = tempProject({ a: "1", "d/a": "2", "d/d/a": "3" });
    link(root, { l: "d" });
    const sandbox = await sandboxFor(root, { inPlace });
    sandbox.write("d/a", Buffer.from("mutant"));
    const before = contentsOf(sandbox.root);
    const changes = {
      remove: (path) => fs.rmSync(path, { recursive: true }),
      write: (path) => fs.writeFileSync(path, "9"),
      folder: (path) => fs.mkdirSync(path),
      link: (path) => fs.symlinkSync("nowhere", path),
      mode: (path) => fs.chmodSync(path, 0o500),
      move: (path) => fs.renameSync(path, `${path}2`),
    };
    const paths = ["a", "d", "l", "d/a", "d/d", "d/d/a", "n", "n/n"];
    const change = fc.tuple(fc.constantFrom(...Object.values(changes)), fc.constantFrom(...paths));
    fc.assert(
      fc.property(fc.array(change, { maxLength: 8 }), (series) => {
        for (const [apply, path] of series) {
          try {
            apply(join(sandbox.root, path));
          } catch {
            // An earlier change has made this one impossible.
          }
        }
        expect(sandbox.repair()).toBe(true);
        expect(contentsOf(sandbox.root)).toEqual(before);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  test("holds on to kept files until one is lost", async () => {
    const sandbox = await sandboxFor(tempProject({ a: "1", gone: "" }), { inPlace });
    const before = contentsOf(sandbox.root);
    await shell(sandbox, "echo 2 > a; mkdir made; touch made/x $TMPDIR/kept; rm gone");
    sandbox.keep();
    const kept = contentsOf(sandbox.root);
    await shell(sandbox, "touch made/y gone2 $TMPDIR/litter");
    expect(sandbox.repair()).toBe(true);
    expect([contentsOf(sandbox.root), fs.readdirSync(sandbox.tmp)]).toEqual([kept, ["kept"]]);
    await shell(sandbox, "rm made/x");
    expect(sandbox.repair()).toBe(false);
    expect([contentsOf(sandbox.root), fs.readdirSync(sandbox.tmp)]).toEqual([before, []]);
  });
});

describe("the temporary folder", () => {
  test("may lie inside the project", async () => {
    const root = tempProject({ "tmp/x": "" });
    useTmp(join(root, "tmp"));
    expect(fs.readdirSync(join((await sandboxFor(root)).root, "tmp"))).toEqual(["x"]);
  });

  test("is named in the error when it cannot be used", async () => {
    const root = tempProject();
    useTmp(join(root, "missing"));
    await expect(scratchFor(root)).rejects.toThrow(/missing.*Set TMPDIR/);
  });

  test("goes when its run is dead, unless it is kept or another machine's", async () => {
    const root = tempProject();
    const tmp = useTmp(beside(root, "tmp"));
    const dead = spawnSync("true").pid;
    const otherMachine = machineTag() === "0000" ? "1111" : "0000";
    const staying = [
      `mutest-${process.pid}-${machineTag()}aaaaaa/x`,
      `mutest-${dead}-${machineTag()}bbbbbb/keep`,
      `mutest-${dead}-${otherMachine}cccccc/x`,
      "mutest-notes/x",
    ];
    writeFiles(
      tmp,
      Object.fromEntries([...staying, `mutest-${dead}-${machineTag()}dddddd/x`].map((path) => [path, ""])),
    );
    await (await scratchFor(root)).close();
    expect(fs.readdirSync(tmp).sort()).toEqual(staying.map(dirname).sort());
  });

  test("stays when the user asks", async () => {
    const root = tempProject({ a: "1" });
    useTmp(beside(root, "tmp"));
    const scratch = await scratchFor(root, { doNotRemoveTmpFolder: true });
    const sandbox = await scratch.sandbox(0);
    await scratch.close();
    expect(read(sandbox.root, "a")).toBe("1");
  });
});

test.runIf(process.platform === "linux")(
  "a copy knows which of the written files any program has read",
  async () => {
    const names = ["read", "copied", "listed", "moved", "left"];
    const sandbox = await sandboxFor(
      tempProject(Object.fromEntries([...names, "other"].map((name) => [name, ""]))),
    );
    for (const name of names) sandbox.write(name, Buffer.from("text"));
    const unread = sandbox.watchReads();
    await shell(sandbox, "cat read; cp copied copy; ls -l listed; mv moved away; cat other");
    expect(unread()).toEqual(["listed", "left"]);
    sandbox.repair();
    expect(sandbox.watchReads()()).toEqual(names);
  },
);
