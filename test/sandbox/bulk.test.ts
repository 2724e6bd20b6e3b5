import fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bulkFolders } from "../../src/sandbox/bulk.ts";
import { copyFile } from "../../src/util/copy-file.ts";
import { inBreadth } from "../support/breadth.ts";
import { tempProject, writeFiles } from "../support/project.ts";
import { check, oneOfEach, runComparisons, smallProject, source } from "../support/small-project.ts";
import { contentsOf, read, scratchFor, shell } from "./support.ts";

const many = (dir, count) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`${dir}/many/${at}`, ""]));
const withBulk = (root, listed = [], extra = {}) => scratchFor(root, extra, undefined, { listed });

test("the largest folders without a file of the project's are the bulk", () => {
  const root = tempProject({
    ...many("a", 700),
    ...many("src/b", 600),
    ...many("logs", 1001),
    ...many("own", 1001),
    "dist/a": "",
  });
  expect(bulkFolders(root, ["src/a.js", "logs/.gitkeep", "own/many/1"])).toEqual(["a", "logs"]);
});

test("any series of changes to the bulk is undone, and reaches no original", async () => {
  const root = tempProject({ ...many("bulk", 1001), "bulk/a": "1", "bulk/d/a": "2", "bulk/d/d/a": "3" });
  fs.symlinkSync("d", join(root, "bulk/l"));
  const before = contentsOf(root);
  const scratch = await withBulk(root);
  const sandbox = await scratch.sandbox(0);
  expect(scratch.bulk).toEqual(["bulk"]);
  const change = fc.tuple(
    fc.constantFrom(
      "rm -r X",
      "echo 9 > X",
      "mkdir X",
      "ln -s nowhere X",
      "chmod 700 X",
      "mv X X2",
      "mv bulk/d X",
    ),
    fc.constantFrom("bulk/a", "bulk/d", "bulk/l", "bulk/d/a", "bulk/d/d", "bulk/d/d/a", "bulk/n", "bulk/n/n"),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(change, { maxLength: 6 }), async (series) => {
      await shell(sandbox, series.map(([command, path]) => command.replaceAll("X", path)).join("\n") || ":");
      sandbox.repair();
      expect(contentsOf(sandbox.root)).toEqual(before);
    }),
    { seed: 1, numRuns: 60 },
  );
  expect(contentsOf(root)).toEqual(before);
});

test("a session's copies follow the user's changes to the bulk", async () => {
  const root = tempProject({ ...many("bulk", 1001), "bulk/a": "old" });
  const scratch = await withBulk(root);
  const sandbox = await scratch.sandbox(0);
  fs.rmSync(join(root, "bulk/a"));
  writeFiles(root, { "bulk/a": "new", "bulk/b/c": "" });
  expect(await scratch.refresh()).toMatchObject([{ file: "bulk" }]);
  expect(contentsOf(sandbox.root)).toEqual(contentsOf(root));
});

test("a file of the bulk that a test reads is an input of the cache", async () => {
  const reads = `require("node:test")("b", () => require("node:assert").ok(require("../src/a.js").shipsFree(require("../data/limit.json"))));`;
  const dir = smallProject(
    {},
    { ...many("data", 1001), ".gitignore": "data", "data/limit.json": "60", "test/b.test.js": reads },
  );
  expect((await runComparisons(dir)).statuses).toEqual(oneOfEach);
  expect((await runComparisons(dir)).stderr).toContain("2 of the verdicts came from the cache");
  writeFiles(dir, { "data/limit.json": "50" });
  expect((await runComparisons(dir)).statuses).toEqual(["Killed", "Killed"]);
});

test.each(
  inBreadth(
    [
      ["a pretest", { pretest: "node build.js" }],
      ["a script that must be watched", { test: "node all.js" }],
    ],
    ["a pretest"],
  ),
)("tests meet the mutant in the bulk that %s builds", async (_, scripts) => {
  const dir = smallProject(scripts, {
    ...many("dist", 1001),
    ".gitignore": "dist",
    "dist/a.js": source,
    "build.js": 'const fs = require("fs"); fs.writeFileSync("dist/a.js", fs.readFileSync("src/a.js"));',
    "all.js":
      'require("./build.js"); process.exit(require("child_process").spawnSync("node", ["--test", "test/a.test.js"]).status);',
    "test/a.test.js": check("../dist/a.js"),
  });
  expect((await runComparisons(dir, ["-j2"])).statuses).toEqual(oneOfEach);
  expect(read(dir, "dist/a.js")).toBe(source);
});

test("a large sparse file takes no room, linked or copied, and a write to it stays in the copy", async () => {
  const root = tempProject({ large: "start" });
  fs.truncateSync(join(root, "large"), 200 * 2 ** 20);
  const sandbox = await (await withBulk(root)).sandbox(0);
  const [original, copy] = [join(root, "large"), join(sandbox.root, "large")];
  expect(fs.statSync(copy).ino).toBe(fs.statSync(original).ino);
  expect((await shell(sandbox, "printf end >> large; head -c 5 large; tail -c 3 large")).output).toBe(
    "startend",
  );
  expect(fs.statSync(copy).blocks * 512).toBeLessThan(4 * 2 ** 20);
  sandbox.repair();
  expect([original, copy].map((path) => fs.statSync(path).size)).toEqual([200 * 2 ** 20, 200 * 2 ** 20]);
});

test("a copy of a file with holes has the same bytes and mode", () => {
  const dir = tempProject();
  const part = fc.tuple(fc.integer({ min: 0, max: 1_500_000 }), fc.constantFrom(0, 0, 7));
  fc.assert(
    fc.property(fc.array(part, { maxLength: 4 }), (parts) => {
      const [from, to] = [join(dir, "from"), join(dir, "to")];
      fs.rmSync(to, { force: true });
      fs.writeFileSync(from, Buffer.concat(parts.map(([length, byte]) => Buffer.alloc(length, byte))), {
        mode: 0o741,
      });
      copyFile(from, to);
      expect([fs.readFileSync(to).equals(fs.readFileSync(from)), fs.statSync(to).mode & 0o777]).toEqual([
        true,
        0o741,
      ]);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test.each([false, true])("closing ends the copying before it is done, with inPlace %s", async (inPlace) => {
  const root = tempProject({ ...many("bulk", 3000), large: "" });
  fs.truncateSync(join(root, "large"), 2 ** 36);
  const scratch = await withBulk(root, [], { inPlace });
  const making = scratch.sandbox(0).catch((error) => error.message);
  await scratch.close();
  expect([await making, fs.existsSync(scratch.dir)]).toEqual(["The run has ended.", false]);
});
