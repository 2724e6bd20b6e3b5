import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { settingOf } from "../../../src/store/cache/setting.ts";
import { readTree } from "../../../src/store/cache/tree.ts";
import { tempProject, writeFiles } from "../../support/project.ts";

test.each([
  ["shared/first.json", true],
  ["shared/second.json", true],
  ["package-lock.json", true],
  ["old.json", false],
])("an edit of %s reopens everything: %s", (file, reopens) => {
  const root = tempProject({
    "tsconfig.json": '{\n// "extends": "./old.json",\n"extends": "./shared/first",\n}',
    "shared/first.json": '{ "extends": ["preset/second.json"] }',
    "shared/second.json": '{ "extends": "./first.json" }',
    "package-lock.json": "{}",
    "old.json": "{}",
    "node_modules/.keep": "",
  });
  symlinkSync(join(root, "shared"), join(root, "node_modules/preset"), "junction");
  const setting = () => settingOf(root, readTree(root, new Set()));
  const before = setting();
  writeFiles(root, { [file]: '{ "edited": true }' });
  expect(setting() !== before).toBe(reopens);
});
