import { setUpFramework } from "./wine.ts";

export interface Case {
  name: string;
  /** The project's test script. */
  script: string;
  /** Written over the sources that all cases share. */
  files: Record<string, string>;
  modules?(): string;
  args?: string[];
  /** The engine that gives `verdicts`, or the words with which the run must stop. */
  expected: { engine: "warm" | "swap" } | { stop: RegExp };
}

/** JavaScript, since TypeScript's compiler, which the type filter needs, does not start under Wine 8. */
export const sources = {
  "src/max.js": "export function max(a, b) {\n  return a > b ? a : b;\n}\n",
};

/** By the mutant's text. */
export const verdicts = {
  "{}": "Killed",
  false: "Killed",
  true: "Killed",
  "a >= b": "Survived",
  "a <= b": "Killed",
};

/** The project's own folder. It comes in two variables, so that mutest does not turn it into the copy's. */
const original = `process.env.PROJECT_DRIVE + process.env.PROJECT_FOLDER`;

const tests = (head: string, more = ""): Record<string, string> => ({
  "test/max.test.js": `import assert from "node:assert";
import fs from "node:fs";
import { max } from "../src/max.js";
${head}
it("takes the larger", () => {
  assert.deepEqual([max(1, 2), max(2, 1)], [2, 2]);
  ${more}
});
`,
});

const nodeTests = (more?: string): Record<string, string> => tests(`import { it } from "node:test";`, more);
const nodeTest = { script: "node --test", files: nodeTests() };
const mocha = {
  script: "mocha --timeout 60000",
  // The file is a hard link to the project's own, which must not change.
  files: tests("", `fs.appendFileSync("node_modules/mocha/LICENSE", "changed");`),
  modules: () => setUpFramework("mocha", "11", String.raw`mocha\bin\mocha.js`),
};
const onSwap = { args: ["--engine", "swap"], expected: { engine: "swap" } } satisfies Partial<Case>;

export const cases: Case[] = [
  { name: "node:test on swap", ...nodeTest, ...onSwap },
  { name: "node:test warm", ...nodeTest, expected: { engine: "warm" } },
  { name: "Mocha on swap", ...mocha, ...onSwap },
  { name: "Mocha warm", ...mocha, expected: { engine: "warm" } },
  {
    name: "a wrapper script around Mocha",
    ...mocha,
    script: "node run.cjs",
    files: {
      ...tests(""),
      "run.cjs": `require("node:child_process").execSync("mocha --timeout 60000", { stdio: "inherit" });\n`,
    },
    expected: { engine: "warm" },
  },
  {
    name: "the copy has the repository",
    ...nodeTest,
    files: nodeTests(
      `assert.ok(fs.existsSync(fs.readFileSync(".git/objects/info/alternates", "utf8").trim()));`,
    ),
    expected: { engine: "warm" },
  },
  {
    name: "a write to the project is stopped",
    ...nodeTest,
    files: nodeTests(`fs.rmSync(${original} + "/src/max.js");`),
    expected: { stop: /A test tried to change .*max\.js in the project itself/ },
  },
  {
    name: "a read of the project's source is seen",
    ...nodeTest,
    files: nodeTests(`fs.readFileSync(${original} + "/src/max.js");`),
    expected: { stop: /A test read .*max\.js from the project itself/ },
  },
];
