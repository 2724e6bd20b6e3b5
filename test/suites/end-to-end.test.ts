import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fixture, mutestReport } from "../support/project.ts";
import { link } from "./support.ts";

const few = ["--disable", "*", "--enable", "expression/comparison", "--no-typecheck", "--no-cache", "-j1"];

/** The verdicts by the name of the function that was mutated. */
async function run(cwd, ...args) {
  const { mutants, ...rest } = await mutestReport(cwd, [...few, ...args]);
  return {
    ...rest,
    verdicts: Object.fromEntries(mutants.map(({ original, status }) => [original.split(" ")[2], status])),
  };
}

function npmWorkspace(files) {
  const root = fixture("workspace", files);
  link(root, "node_modules/@shop/core", "packages/core");
  link(root, "node_modules/@shop/app", "packages/app");
  return root;
}

test("from the root, each package's own runner tests it, and each has a row", async () => {
  const { verdicts, stdout } = await run(npmWorkspace());
  expect(verdicts).toEqual({ isAdult: "Killed", shipsFree: "Survived", isEmpty: "Killed" });
  expect(stdout).toMatch(/@shop\/core .*50/);
  expect(stdout).toMatch(/@shop\/app .*100/);
  expect(stdout).toContain("(2 passed, 1 failed, 0 skipped, total is 3)");
});

test("from one package, only that package is mutated", async () => {
  const { verdicts } = await run(join(npmWorkspace(), "packages/app"));
  expect(verdicts).toEqual({ isEmpty: "Killed" });
});

test("--test-recursive kills through a linked package, which a name selects", async () => {
  const { verdicts } = await run(npmWorkspace(), "@shop/core", "--test-recursive");
  expect(verdicts).toEqual({ isAdult: "Killed", shipsFree: "Killed" });
});

test("with pnpm's links, a dependant runs the mutant and not the output of an earlier build", async () => {
  const output = "export const shipsFree = (total) => total >= 50;\n";
  const root = fixture("workspace", {
    "package.json": JSON.stringify({ scripts: { test: "pnpm -r test" } }),
    "pnpm-workspace.yaml": "packages:\n  - packages/*\n",
    "packages/core/dist/index.js": output,
    "packages/core/package.json": JSON.stringify({
      name: "@shop/core",
      type: "module",
      exports: "./dist/index.js",
      scripts: { build: "esbuild src/index.js --outdir=dist" },
    }),
    "packages/core/test/index.test.js": "",
  });
  link(root, "packages/app/node_modules/@shop/core", "packages/core");
  const { verdicts } = await run(root, "packages/core/src", "--test-recursive");
  expect(verdicts).toEqual({ isAdult: "NoCoverage", shipsFree: "Killed" });
  expect(readFileSync(join(root, "packages/core/dist/index.js"), "utf8")).toBe(output);
});

test("tests on a tsc build meet each mutant in its output, without the linter", async () => {
  const root = fixture("tsc-build");
  const { verdicts, stderr } = await run(root);
  expect(verdicts).toEqual({ isAdult: "Killed", shipsFree: "Survived" });
  expect(stderr).toContain("so one build has all the mutants in it: tsc");
  expect(stderr).toMatch(/Left out .*`eslint \.`/);
  expect(existsSync(join(root, "dist"))).toBe(false);
});
