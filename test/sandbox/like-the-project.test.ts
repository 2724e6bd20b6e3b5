import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync, statSync, truncateSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { link } from "../suites/support.ts";
import { inBreadth } from "../support/breadth.ts";
import { commitAll, git, initRepo } from "../support/git.ts";
import { mutest, tempProject, writeFiles } from "../support/project.ts";
import {
  check,
  comparisonsOnly,
  oneOfEach,
  runComparisons,
  smallProject,
  source,
} from "../support/small-project.ts";
import { beside, contentsOf, read, sandboxFor, scratchFor, shell, stubEnv } from "./support.ts";

const findsRoot = 'module.exports = __dirname.split("/node_modules")[0];';

describe("a dependency", () => {
  test.each([
    ["npm and Yarn", "node_modules/@scope/root", {}],
    ["pnpm", "node_modules/.pnpm/root@1/node_modules/@scope/root", { "node_modules/@scope/root": true }],
  ])("finds the copy around it, as %s install it", async (_, home, links) => {
    const root = tempProject({ [`${home}/index.js`]: findsRoot, "packages/a/index.js": "" });
    for (const path of Object.keys(links)) link(root, path, home);
    link(root, `${home}/node_modules/a`, "packages/a");
    writeFiles(root, { "node_modules/.bin/shim": `export NODE_PATH="${root}/node_modules:/usr${root}"` });
    const sandbox = await sandboxFor(root);
    const run = await shell(sandbox, `node -p 'require("@scope/root")' && realpath ${home}/node_modules/a`);
    expect(run.output).toBe(`${sandbox.root}\n${sandbox.root}/packages/a\n`);
    expect(read(sandbox.root, "node_modules/.bin/shim")).toBe(
      `export NODE_PATH="${sandbox.root}/node_modules:/usr${root}"`,
    );
  });

  test("is repaired after any change, and the user's is never changed", async () => {
    const root = tempProject({
      "node_modules/dep/lib/a.js": "a",
      "node_modules/dep/node_modules/.generated/b.js": "b",
      "node_modules/.prisma/c.js": "c",
    });
    const before = contentsOf(root);
    const sandbox = await sandboxFor(root);
    const byNode = (call) => `node -e 'fs.${call}'`;
    for (const command of [
      "rm node_modules/dep/lib/a.js",
      "touch node_modules/dep/lib/new.js",
      "rm -r node_modules",
      "echo x > node_modules/dep/lib/a.js",
      "chmod 600 node_modules/dep/lib/a.js",
      "chmod 700 node_modules/dep/lib",
      "mv node_modules/dep/lib node_modules/dep/src && echo x >> node_modules/dep/src/a.js",
      "rm -r node_modules/dep/lib && touch node_modules/dep/lib",
      "ln node_modules/dep/lib/a.js b.js && echo x > b.js && grep -q x node_modules/dep/lib/a.js",
      "echo x > node_modules/.prisma/c.js; echo x > node_modules/dep/node_modules/.generated/b.js",
      byNode('writeFileSync("node_modules/dep/lib/a.js", "x")'),
      byNode('promises.appendFile("node_modules/dep/lib/a.js", "x")'),
      byNode('createWriteStream("node_modules/dep/lib/a.js").end("x")'),
      byNode('chmodSync("node_modules/dep/lib/a.js", 0o700)'),
    ]) {
      expect((await shell(sandbox, command)).code, command).toBe(0);
      expect(contentsOf(sandbox.root), command).not.toEqual(before);
      expect(contentsOf(root), command).toEqual(before);
      sandbox.repair();
      expect(contentsOf(sandbox.root), command).toEqual(before);
    }
  });

  test("is kept for the next run, which links again what has changed since", async () => {
    const root = tempProject({ "node_modules/small/a.js": "old" });
    const cache = stubEnv("XDG_CACHE_HOME", beside(root, "cache"));
    for (let at = 0; at < 25; at++) {
      const files = Array.from({ length: 210 }, (_, name) => [`node_modules/big-${at}/${name}.js`, ""]);
      writeFiles(root, Object.fromEntries(files));
    }
    const folderOf = (sandbox) =>
      statSync(join(sandbox.root, "node_modules/big-0"), { bigint: true }).birthtimeNs;
    const first = await scratchFor(root);
    const made = folderOf(await first.sandbox(0));
    await shell(await first.sandbox(0), "rm node_modules/big-1/0.js");
    await first.close();
    expect(statSync(join(cache, "mutest/dependencies")).mode & 0o777).toBe(0o700);

    rmSync(join(root, "node_modules/small/a.js"));
    writeFiles(root, { "node_modules/small/a.js": "new" });
    const second = await sandboxFor(root);
    expect(folderOf(second)).toBe(made);
    expect(contentsOf(second.root)).toEqual(contentsOf(root));
  });

  const otherDisk = existsSync("/dev/shm") && statSync("/dev/shm").dev !== statSync(import.meta.dirname).dev;
  test.runIf(otherDisk).each([
    ["the user's cache", (root) => beside(root, "cache"), (root) => join(dirname(root), "cache/mutest")],
    [".mutest", (_, tmp) => tmp, (root) => join(root, ".mutest")],
  ])("is linked into %s when the temporary folder is on another disk", async (_, cacheOf, homeOf) => {
    const root = tempProject({ "node_modules/root/index.js": findsRoot });
    const tmp = stubEnv("TMPDIR", mkdtempSync("/dev/shm/fixture-"));
    onTestFinished(() => rmSync(tmp, { recursive: true }));
    stubEnv("XDG_CACHE_HOME", cacheOf(root, tmp));
    const scratch = await scratchFor(root);
    const sandbox = await scratch.sandbox(0);
    expect(dirname(scratch.dir)).toBe(homeOf(root));
    expect(statSync(join(sandbox.root, "node_modules/root/index.js")).nlink).toBe(2);
    const run = await shell(
      sandbox,
      `node -p 'fs.writeFileSync("made", ""), require("root") + process.env.PWD'`,
    );
    expect(run.output).toBe(`${sandbox.root}${sandbox.root}\n`);
    await scratch.close();
    expect(
      [tmp, homeOf(root)].flatMap((dir) => readdirSync(dir)).filter((name) => name.startsWith("mutest-")),
    ).toEqual([]);
  });

  test("that finds the project's root deletes nothing of the user's", async () => {
    const dir = smallProject(
      {},
      {
        "node_modules/root/index.js": findsRoot,
        "notes.txt": "mine",
        "src/a.js": `exports.clean = (age) => age > 18 && require("node:fs").rmSync(require("root") + "/notes.txt");`,
        "test/a.test.js": `require("node:test")("a", () => require("node:assert").equal(require("../src/a.js").clean(18), false));`,
      },
    );
    expect(await runComparisons(dir)).toMatchObject({ statuses: ["Killed"], exitCode: 0 });
    expect(read(dir, "notes.txt")).toBe("mine");
  });

  test("may be the setup file of tests in jsdom", async () => {
    const dir = smallProject(
      { test: "vitest run" },
      {
        "node_modules/matchers/package.json":
          '{ "name": "matchers", "exports": { "./vitest": "./vitest.mjs" } }',
        "node_modules/matchers/vitest.mjs": "globalThis.limit = 18;",
        "vitest.config.mjs": `export default { test: { environment: "jsdom", setupFiles: ["matchers/vitest"] } };`,
        "test/a.test.js": `import { expect, test } from "vitest"; import a from "../src/a.js";
test("a", () => expect(a.isAdult(limit) && a.shipsFree(99)).toBe(true));`,
      },
    );
    expect(await runComparisons(dir)).toMatchObject({ statuses: oneOfEach, engines: ["vitest warm"] });
  });

  test("matches Jest's patterns that start with <rootDir>", async () => {
    const jest = {
      transformIgnorePatterns: ["<rootDir>/node_modules/", "/fixtures/"],
      transform: { "\\.js$": "<rootDir>/t.cjs" },
    };
    const dir = smallProject(
      { test: "jest" },
      {
        "t.cjs": `exports.process = (code, path) => { if (path.includes("/old/")) throw new Error("transformed"); return { code }; };`,
        "node_modules/old/index.js": "module.exports = 18;",
        "test/a.test.js": `const a = require("../src/a.js"); test("a", () => expect(a.isAdult(require("old")) && a.shipsFree(99)).toBe(true));`,
      },
      { jest },
    );
    expect(await runComparisons(dir)).toMatchObject({ statuses: oneOfEach, engines: ["jest warm"] });
  });
});

describe("git", () => {
  const identity = "-c user.name=test -c user.email=test@example.invalid";

  test.each(["a repository", "a work tree", "a submodule"])(
    "answers in a copy of %s, and changes nothing there",
    async (kind) => {
      const main = initRepo(tempProject({ "a.txt": "1" }));
      git(main, "tag", "v1");
      const outer = initRepo(beside(main, "outer"));
      git(main, "worktree", "add", "--quiet", "../tree");
      git(outer, "submodule", "--quiet", "add", main, "inner");
      const root = {
        "a repository": main,
        "a work tree": join(main, "../tree"),
        "a submodule": join(outer, "inner"),
      }[kind];
      const before = [main, outer].map((dir) => contentsOf(dir));
      const sandbox = await sandboxFor(root);
      const ask = "git describe --tags && git rev-parse HEAD --show-toplevel && git status --short";
      const answer = `v1\n${git(root, "rev-parse", "HEAD")}\n${sandbox.root}\n`;
      expect((await shell(sandbox, ask)).output).toBe(answer);
      const change = await shell(
        sandbox,
        `echo 2 > a.txt && git ${identity} commit -qam x && git tag -d v1 && git gc -q --prune=now`,
      );
      expect(change.code).toBe(0);
      expect([main, outer].map((dir) => contentsOf(dir))).toEqual(before);
      sandbox.repair();
      expect((await shell(sandbox, ask)).output).toBe(answer);
    },
  );

  const hasReftable = spawnSync("git", ["init", "-h"]).stdout.includes("--ref-format");
  test.runIf(hasReftable)("knows the branch of a work tree whose refs are in tables", async () => {
    const main = tempProject({ "a.txt": "1" });
    git(main, "init", "--quiet", "--initial-branch", "main", "--ref-format=reftable");
    commitAll(main);
    git(main, "worktree", "add", "--quiet", "-b", "topic", "../tree");
    const run = await shell(
      await sandboxFor(join(main, "../tree")),
      "git branch --format='%(HEAD)%(refname)'",
    );
    expect(run.output).toBe(" refs/heads/main\n*refs/heads/topic\n");
  });

  test("serves tests that ask it", async () => {
    const asks = `require("node:child_process").execSync("git rev-parse HEAD");\n${check("../src/a.js")}`;
    const dir = initRepo(smallProject({}, { "test/a.test.js": asks }));
    expect(await runComparisons(dir)).toMatchObject({ statuses: oneOfEach, engines: ["node warm"] });
  });
});

describe("a neighbouring folder that leads back to the sources is copied", () => {
  test.each([
    ["in a repository", true],
    ["outside any", false],
  ])("%s", async (_, hasGit) => {
    const top = tempProject({
      "kit/make.js": 'module.exports = require("../server/src/a.js");',
      "server/package.json": JSON.stringify({ scripts: { test: "node --test test/a.test.js" } }),
      "server/src/a.js": source,
      "server/test/a.test.js": check("X").replace(
        '"X"',
        'require("node:path").join(__dirname, "..", "..", "kit", "make.js")',
      ),
    });
    if (hasGit) initRepo(top);
    const { statuses, stderr } = await runComparisons(join(top, "server"));
    expect(statuses).toEqual(oneOfEach);
    expect(stderr).toContain("The tests use ../kit");
  });

  test("but only the part that is used, of one that is too large", async () => {
    const top = initRepo(
      tempProject({
        "packages/kit/make.js": 'module.exports = require("../../server/src/a.js");',
        "server/package.json": JSON.stringify({ scripts: { test: "node --test test/a.test.js" } }),
        "server/src/a.js": source,
        "server/test/a.test.js": check("../../packages/kit/make.js"),
      }),
    );
    writeFiles(top, { "packages/videos/a": "" });
    truncateSync(join(top, "packages/videos/a"), 300 * 2 ** 20);
    const { statuses, stderr } = await runComparisons(join(top, "server"));
    expect(statuses).toEqual(oneOfEach);
    expect(stderr).toContain("The tests use ../packages/kit,");
  });

  test.each([
    ["a stack trace", "    at run (../large/lib/a.js:1:2)\n ❯ ../large/lib/a.js:3:4", []],
    ["a line that only mentions it", "expected '../small/a' to be 'b'", [["small", "link"]]],
    ["a missing file", "ENOENT: no such file or directory, open '../small/a'", [["small", "copy"]]],
    ["a missing file in a large folder", "Cannot find module '../large/lib/a.js'", [["large", "link"]]],
  ])("outside a repository, on %s", async (_, output, expected) => {
    const root = tempProject({ "../small/a": "", "../large/lib/a.js": "" });
    truncateSync(join(root, "../large/lib/a.js"), 300 * 2 ** 20);
    const scratch = await scratchFor(root);
    await scratch.sandbox(0);
    const { neighbours = [] } = scratch.causeOf(new Error(output));
    expect(neighbours.map(({ path, as }) => [basename(path), as])).toEqual(expected);
  });

  test("and one that only a mutant writes to stays whole", async () => {
    const top = initRepo(
      tempProject({
        "data/notes.txt": "mine",
        "server/package.json": JSON.stringify({ scripts: { test: "node --test test/a.test.js" } }),
        "server/src/a.js": `exports.clean = (age) => age > 18 && require("node:fs").rmSync("../data/notes.txt");`,
        "server/test/a.test.js": `require("node:test")("a", () => void require("../src/a.js").clean(18));`,
      }),
    );
    expect((await runComparisons(join(top, "server"))).statuses).toEqual(["Survived"]);
    expect(read(top, "data/notes.txt")).toBe("mine");
  });
});

describe.each(inBreadth(["warm", "swap"], ["warm"]))("on %s, the run stops without a score", (engine) => {
  test.each([
    [
      "loads an original source",
      (dir) => check(join(dir, "src/a.js")),
      /read .*src\/a\.js from the project itself/,
    ],
    [
      "writes to the original tree",
      (dir) =>
        `${check("../src/a.js")}require("node:fs").rmSync(${JSON.stringify(join(dir, "src"))}, { recursive: true });`,
      /tried to change .*src(\/a\.js)? in the project itself/,
    ],
  ])("when a test %s", async (_, testOf, message) => {
    const dir = smallProject();
    writeFiles(dir, { "test/a.test.js": testOf(dir) });
    const { exitCode, stdout, stderr } = await mutest(dir, ["src", ...comparisonsOnly, "--engine", engine]);
    expect([exitCode, stdout]).toEqual([4, ""]);
    expect(stderr).toMatch(message);
    expect(read(dir, "src/a.js")).toBe(source);
  });
});
