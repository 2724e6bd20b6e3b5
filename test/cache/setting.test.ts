import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { settingOf } from "../../src/cache/setting.ts";
import { readTree } from "../../src/cache/tree.ts";
import { replacedVariables, transientVariables } from "../../src/runtime/trace/variable-kinds.ts";
import { repo, tempProject, writeFiles } from "../support/project.ts";

test.each([
  ["shared/first.json", true],
  ["shared/second.json", true],
  ["shared/configs/exported.json", true],
  ["shared/configs/main.json", true],
  ["package-lock.json", true],
  ["old.json", false],
])("an edit of %s reopens everything: %s", (file, reopens) => {
  const root = tempProject({
    "tsconfig.json": '{\n// "extends": "./old.json",\n"extends": "./shared/first",\n}',
    "shared/first.json": '{ "extends": ["preset/second.json", "preset/strict", "preset"] }',
    "shared/package.json": JSON.stringify({
      exports: { "./strict": "./configs/exported.json" },
      tsconfig: "configs/main.json",
    }),
    "shared/configs/exported.json": "{}",
    "shared/configs/main.json": "{}",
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

test("docs/cache.md lists the variables that do not always count", () => {
  const page = readFileSync(join(repo, "docs/cache.md"), "utf8");
  const listed = (names) => names.map((name) => `\`${name}\``).join(", ");
  expect(page).toContain(listed(replacedVariables));
  for (const [kind, names] of Object.entries(transientVariables))
    expect(page).toContain(`| ${kind} | ${listed(names.split(/\s+/))} |`);
});
