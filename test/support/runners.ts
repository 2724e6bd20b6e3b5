import { mutestReport } from "./project.ts";

const manifest = (test, extra = {}) => JSON.stringify({ name: "fixture", scripts: { test }, ...extra });
const declareEach = (it) => `Object.entries(tests).forEach(([title, body]) => ${it}(title, body))`;

/** `concurrently` declares `tests`, given by title. `fakeTimers` installs them, and gives a function that undoes it. */
const kit = (head, concurrently, fakeTimers) => `${head}
export { afterAll, beforeAll, describe, it };
export const concurrently = (tests: Record<string, () => Promise<void>>) => ${concurrently};
export const fakeTimers = () => ${fakeTimers};
`;

/** For each warm runner, the files that make `test/*.test.ts` run on it, through `test/kit.ts` and after `test/setup.ts`. */
export const runners = {
  vitest: {
    "package.json": manifest("vitest run", { type: "module" }),
    "vitest.config.js": `export default { test: { setupFiles: ["test/setup.ts"] } };`,
    "test/kit.ts": kit(
      `import { afterAll, beforeAll, describe, it, vi } from "vitest";`,
      declareEach("it.concurrent"),
      "(vi.useFakeTimers(), () => vi.useRealTimers())",
    ),
  },
  jest: {
    "package.json": manifest("jest", {
      jest: { transform: { "\\.ts$": "@swc/jest" }, setupFilesAfterEnv: ["<rootDir>/test/setup.ts"] },
    }),
    "test/kit.ts": kit(
      `import { afterAll, beforeAll, describe, it, jest } from "@jest/globals";`,
      declareEach("it.concurrent"),
      "(jest.useFakeTimers(), () => jest.useRealTimers())",
    ),
  },
  mocha: {
    "package.json": manifest("mocha --require tsx/cjs --require test/setup.ts 'test/*.test.ts'"),
    // Mocha has neither concurrent tests nor fake timers. Sinon's replace the globals, as these do.
    "test/kit.ts": kit(
      `const scope = globalThis as any;
const { describe, it, before: beforeAll, after: afterAll, setTimeout: real } = scope;`,
      declareEach("it"),
      "((scope.setTimeout = () => {}), () => (scope.setTimeout = real))",
    ),
  },
  node: {
    "package.json": manifest("node --import tsx --import ./test/setup.ts --test test/*.test.ts", {
      type: "module",
    }),
    "test/kit.ts": kit(
      `import { after as afterAll, before as beforeAll, describe, it, mock } from "node:test";`,
      `describe("concurrently", { concurrency: true }, () => ${declareEach("it")})`,
      "(mock.timers.enable(), () => mock.timers.reset())",
    ),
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
  // Both maps come from the report, so an empty one would make them equal.
  if (run.mutants.length === 0) throw new Error(`The report has no mutants:\n${run.stderr}`);
  const actual = {};
  for (const { file, location, status } of run.mutants) {
    const place = `${file}:${location.start.line}`;
    actual[place] = expected[place] === "Detected" && /Killed|Timeout/.test(status) ? "Detected" : status;
  }
  return { ...run, expected, actual };
}
