import { join } from "node:path";
import { expect, test } from "vitest";
import { encodeText } from "../../src/model/source.ts";
import { basesOf, compilerOptions } from "../../src/project/tsconfig.ts";
import { tempProject } from "../support/project.ts";

const noEmit = '// é\r\n{ "compilerOptions": { /* "a": 1, */ "noEmit": true, }, }\r\n';
const extending = (base) => JSON.stringify({ extends: base, compilerOptions: { allowJs: true } });
const optionsIn = (files) => compilerOptions(join(tempProject(files), "tsconfig.json"));

test.each(["utf8", "utf8-bom", "utf16le", "utf16be"])(
  "a config and its base may be saved as %s",
  (encoding) => {
    const files = {
      "tsconfig.json": encodeText(extending("./base"), encoding),
      "base.json": encodeText(noEmit, encoding),
    };
    expect(optionsIn(files)).toEqual({ allowJs: true, noEmit: true });
  },
);

test("a broken config says nothing", () => {
  expect(optionsIn({ "tsconfig.json": '{ "compilerOptions": { "noEmit": true ' })).toEqual({});
});

test("a missing base, or a circle of them, does not cost the others", () => {
  const dir = tempProject({
    "tsconfig.json": extending(["./base.json", "./missing.json", "./tsconfig.json"]),
    "base.json": noEmit,
  });
  const path = join(dir, "tsconfig.json");
  expect(compilerOptions(path)).toEqual({ allowJs: true, noEmit: true });
  expect(basesOf(path)).toEqual([join(dir, "base.json"), path]);
});

test("a base may be one that a package exports", () => {
  const files = {
    "tsconfig.json": extending("shared/check"),
    "node_modules/shared/package.json": '{ "exports": { "./check": "./configs/a.json" } }',
    "node_modules/shared/configs/a.json": noEmit,
  };
  expect(optionsIn(files)).toEqual({ allowJs: true, noEmit: true });
});
