import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtinMutators } from "../../mutators/index.ts";
import { mutatorReference } from "../../scripts/mutants/reference.ts";

const repo = join(import.meta.dirname, "../..");

test("each mutator file is listed, under the name of its path", () => {
  const files = readdirSync(join(repo, "mutators"), { recursive: true })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => /^(?!support\/).+\/.+\.ts$/.test(path));
  expect(builtinMutators.map(({ name }) => `${name}.ts`).sort()).toEqual(files.sort());
});

test("each category has its tests", () => {
  const categories = new Set(builtinMutators.map(({ name }) => name.split("/")[0]));
  expect([...categories].filter((each) => !existsSync(join(repo, `test/mutators/${each}.test.ts`)))).toEqual(
    [],
  );
});

test("docs/mutators.md is current (npx jiti scripts/mutators-doc.ts)", () => {
  const saved = readFileSync(join(repo, "docs/mutators.md"), "utf8");
  expect(saved.replaceAll("\r\n", "\n")).toBe(mutatorReference());
});
