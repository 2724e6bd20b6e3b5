import { mutestReport } from "./project.ts";

const manifest = (test, extra = {}) => JSON.stringify({ name: "fixture", scripts: { test }, ...extra });
const fromGlobals = (before, after) =>
  `const scope = globalThis as any;\nexport const { describe, it, ${before}: beforeAll, ${after}: afterAll } = scope;\n`;

/** For each warm runner, the files that make `test/*.test.ts` run on it, through `test/kit.ts` and after `test/setup.ts`. */
export const runners = {
  vitest: {
    "package.json": manifest("vitest run", { type: "module" }),
    "vitest.config.js": `export default { test: { setupFiles: ["test/setup.ts"] } };`,
    "test/kit.ts": `export { afterAll, beforeAll, describe, it } from "vitest";`,
  },
  jest: {
    "package.json": manifest("jest", {
      jest: { transform: { "\\.ts$": "@swc/jest" }, setupFilesAfterEnv: ["<rootDir>/test/setup.ts"] },
    }),
    "test/kit.ts": `export { afterAll, beforeAll, describe, it } from "@jest/globals";`,
  },
  mocha: {
    "package.json": manifest("mocha --require tsx/cjs --require test/setup.ts 'test/*.test.ts'"),
    "test/kit.ts": fromGlobals("before", "after"),
  },
  node: {
    "package.json": manifest("node --import tsx --import ./test/setup.ts --test test/*.test.ts", {
      type: "module",
    }),
    "test/kit.ts": `export { after as afterAll, before as beforeAll, describe, it } from "node:test";`,
  },
};

/** One mutant for each statement, with nothing filtered out. */
export const statementsOnly = [
  "--disable",
  "*",
  "--enable",
  "statement/remove",
  "--disable-filter",
  "*",
  "--no-typecheck",
  "--no-cache",
];

/**
 * Removes each statement in turn. `expected` is the status that the comment on its line names, where `Detected`
 * stands for either of two. Both map a place to a status.
 */
export async function annotatedVerdicts(dir, args = [], options = {}) {
  const run = await mutestReport(dir, [...statementsOnly, ...args], options);
  const expected = {};
  for (const [file, { source }] of Object.entries(run.report.files)) {
    for (const [index, line] of source.split("\n").entries()) {
      const status = /\/\/ (Killed|Timeout|Detected|Survived|NoCoverage)\b/.exec(line)?.[1];
      if (status) expected[`${file}:${index + 1}`] = status;
    }
  }
  const actual = {};
  for (const { file, location, status } of run.mutants) {
    const place = `${file}:${location.start.line}`;
    actual[place] = expected[place] === "Detected" && /Killed|Timeout/.test(status) ? "Detected" : status;
  }
  return { ...run, expected, actual };
}
