import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readTree } from "../../src/cache/tree.ts";
import { tempProject, writeFiles } from "../support/project.ts";

function linkedProject() {
  const root = tempProject({ "data/a.json": "1", "other.json": "2" });
  symlinkSync("data/a.json", join(root, "link.json"));
  symlinkSync("data", join(root, "folder"));
  return { root, tree: readTree(root, new Set()) };
}

test("a file saved after the tree was read matches neither of its texts, by any path", () => {
  const { root, tree } = linkedProject();
  writeFiles(root, { "data/a.json": "100" });
  const [copied, now] = [tree.asCopied(), readTree(root, new Set())];
  for (const path of ["data/a.json", "link.json", "folder/a.json"])
    expect([tree.digestOf(path), now.digestOf(path)], path).not.toContain(copied.digestOf(path));
  expect([tree.digest, now.digest]).not.toContain(copied.digest);
  expect(copied.digestOf("other.json")).toBe(tree.digestOf("other.json"));
});

test("nothing is sure of a copy once a link points elsewhere", () => {
  const { root, tree } = linkedProject();
  rmSync(join(root, "link.json"));
  symlinkSync("other.json", join(root, "link.json"));
  expect(tree.asCopied()).toBeUndefined();
});
