import { expect, test } from "vitest";
import { mutestReport, tempProject } from "../support/project.ts";

test("ts-node's type check leaves the switches alone, and still kills what it would reject", async () => {
  const compilerOptions = {
    strict: true,
    noUnusedParameters: true,
    module: "commonjs",
    types: [],
    lib: ["es5"],
  };
  const dir = tempProject({
    "package.json": JSON.stringify({ scripts: { test: "mocha --require ts-node/register test/a.test.ts" } }),
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "src/a.ts": `export function fill(list: number[], more: number[]) {
  list.push(1);
  list.sort();
  more.sort();
  return list.length;
}
export function empty(list: number[]) {
  list.pop();
  list.shift();
}`,
    "test/a.test.ts": `import { fill } from "../src/a";
declare const it: (title: string, body: () => void) => void;
it("fills", () => { if (fill([], []).toFixed() !== "1") throw new Error("It is empty."); });`,
  });
  const run = await mutestReport(dir, [
    "src",
    "--disable",
    "*",
    "--enable",
    "statement/remove",
    "--no-typecheck",
    "--debug",
  ]);
  expect(run.mutants.map(({ status }) => status)).toEqual([
    "Killed",
    "Survived",
    "Killed",
    "NoCoverage",
    "NoCoverage",
  ]);
  expect(run.stderr).toMatch(/mocha from \w+ [\d.]+ ms: failed/);
  expect(run.stderr).not.toContain("at the baseline:");
});
