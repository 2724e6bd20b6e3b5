import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { builtinMutators } from "../../mutators/index.ts";
import { mutatorReference } from "../../scripts/mutants/reference.ts";
import { collect, only } from "../mutants/support.ts";
import { repo } from "../support/project.ts";
import { cases } from "./cases.ts";

describe.each(builtinMutators.map(({ name }) => name))("%s", (name) => {
  test.each(cases[name])("%s", (before, ...after) => {
    const { results, problems } = collect(before, { file: "a.tsx", disableFilter: ["*"], ...only(name) });
    expect(problems).toEqual([]);
    expect(results).toEqual(after);
  });
});

test("each mutator file is listed, under the name of its path", () => {
  const files = readdirSync(join(repo, "mutators"), { recursive: true })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => /^(?!support\/).+\/.+\.ts$/.test(path));
  expect(builtinMutators.map(({ name }) => `${name}.ts`).sort()).toEqual(files.sort());
});

test("docs/mutators.md is current (npx jiti scripts/mutators-doc.ts)", () => {
  const saved = readFileSync(join(repo, "docs/mutators.md"), "utf8");
  expect(saved.replaceAll("\r\n", "\n")).toBe(mutatorReference());
});
