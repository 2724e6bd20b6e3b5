import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { withDefaults } from "../../src/config/resolve.ts";
import { findProject } from "../../src/project/find.ts";
import { openScratch } from "../../src/sandbox/run/scratch.ts";
import { silentLog } from "../../src/util/log.ts";
import { tempProject, writeFiles } from "../support/project.ts";

async function scratchOf(files) {
  const dir = tempProject({ "package.json": "{}", ...files });
  rmSync(join(dirname(dir), "node_modules"));
  const scratch = await openScratch(findProject(dir), withDefaults({}), silentLog);
  onTestFinished(scratch.close);
  return { dir, scratch, first: await scratch.sandbox(0) };
}

function contents(path) {
  const stats = lstatSync(path);
  if (stats.isSymbolicLink()) return `link ${readlinkSync(path)}`;
  if (stats.isFile()) return `${stats.mode} ${readFileSync(path)}`;
  return Object.fromEntries(readdirSync(path).map((name) => [name, contents(join(path, name))]));
}

const makers = {
  nothing() {},
  folder: (path) => mkdirSync(path),
  link: (path) => symlinkSync("other", path),
  // The size and the time are always the same, as after `cp -p`.
  one: (path) => (writeFileSync(path, "1"), utimesSync(path, 1, 1)),
  two: (path) => (writeFileSync(path, "2"), utimesSync(path, 1, 1)),
  program: (path) => (makers.one(path), chmodSync(path, 0o755)),
};

test.skipIf(process.platform === "win32")(
  "after any changes, a refresh makes old and new copies like the project",
  async () => {
    const { dir, scratch, first } = await scratchOf({});
    const change = fc.tuple(
      fc.constantFrom("a", "a/b", "a/b/c", "d"),
      fc.constantFrom(...Object.keys(makers)),
    );
    for (const changes of fc.sample(fc.array(change, { maxLength: 4 }), { seed: 1, numRuns: 150 })) {
      for (const [file, kind] of changes) {
        let path = dir;
        for (const name of file.split("/")) {
          if (!lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) rmSync(path, { force: true });
          mkdirSync(path, { recursive: true });
          path = join(path, name);
        }
        rmSync(path, { recursive: true, force: true });
        makers[kind](path);
      }
      writeFileSync(join(first.root, "left by a test"), "");
      expect(await scratch.refresh()).toBeDefined();
      expect(contents(first.root)).toEqual(contents(dir));
    }
    expect(contents((await scratch.sandbox(1)).root)).toEqual(contents(dir));
  },
);

test("a refresh says what has changed, restores the new text after a mutant, and gives up after an install", async () => {
  const { dir, scratch, first } = await scratchOf({
    "a.js": "old",
    "same.js": "same",
    "node_modules/p/index.js": "",
  });
  first.write("a.js", Buffer.from("mutant"));
  first.reset();
  writeFiles(dir, { "a.js": "new", "same.js": "same", "b.js": "" });
  expect(await scratch.refresh()).toEqual([
    { file: "a.js", kind: "edited", before: Buffer.from("old") },
    { file: "b.js", kind: "moved" },
  ]);
  first.write("a.js", Buffer.from("mutant"));
  first.reset();
  expect(readFileSync(join(first.root, "a.js"), "utf8")).toBe("new");

  writeFiles(dir, { "node_modules/q/index.js": "" });
  expect(await scratch.refresh()).toBeUndefined();
});
