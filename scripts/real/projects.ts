import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fixturesDir, ownFiles } from "../fixtures.ts";
import { generatedFiles } from "./generated.ts";

/** A published package whose tarball ships its TypeScript sources and tests, or a project written for the benchmark. */
export interface RealProject {
  /** What `npm pack` is asked for. Without it, `files` is the whole project. */
  spec?: string;
  /** StrykerJS's name for it. Without it, StrykerJS is not installed. */
  runner?: "vitest" | "jest" | "mocha" | "bun";
  /** What the sources and tests need beyond the package's own dependencies. */
  devDependencies?: Record<string, string>;
  /** Packages that do not work without their install scripts. No others are run. */
  rebuild?: string[];
  /** Only for a package whose own test script is missing, lies outside its tarball, or starts another runner. */
  testScript?: string;
  /** The npm script that runs the tests and nothing else. */
  testsOnly: string;
  /** The configuration that the tarball leaves out. */
  files: Record<string, string>;
}

const json = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;

function tsconfig(compilerOptions: object = {}, files: object = { include: ["src"] }): string {
  const shared = { target: "es2022", module: "nodenext", strict: true, skipLibCheck: true, noEmit: true };
  return json({ compilerOptions: { ...shared, types: ["node"], ...compilerOptions }, ...files });
}

/** Even an empty config is needed: without one, Vitest would take that of a folder above. */
const vitestConfig = (config: object): string => `export default ${json(config)}`;

/** Only the copy of an application gets its dependencies, so mutest's own tests need none of them. */
function application(name: string): Record<string, string> {
  const dir = join(fixturesDir, "apps", name);
  return Object.fromEntries(ownFiles(dir).map((file) => [file, readFileSync(join(dir, file), "utf8")]));
}

const vitest = { vitest: "4.1.12" };

/** These import packages of their own. */
const zodTestsLeftOut = ["datetime", "file", "to-json-schema"].map(
  (name) => `src/v4/classic/tests/${name}.test.ts`,
);
const zodConditions = { conditions: ["@zod/source"] };

export const realProjects = {
  "css-what": {
    spec: "css-what@7.0.0",
    runner: "vitest",
    devDependencies: vitest,
    testsOnly: "test:vi",
    files: { "tsconfig.json": tsconfig(), "vitest.config.mjs": vitestConfig({}) },
  },
  htmlparser2: {
    spec: "htmlparser2@10.0.0",
    runner: "vitest",
    devDependencies: vitest,
    testsOnly: "test:vi",
    files: { "tsconfig.json": tsconfig(), "vitest.config.mjs": vitestConfig({}) },
  },
  zod: {
    spec: "zod@4.1.12",
    runner: "vitest",
    // Its test script starts with `pnpm`.
    devDependencies: { ...vitest, pnpm: "9" },
    testsOnly: "test",
    files: {
      "tsconfig.json": tsconfig(
        { customConditions: zodConditions.conditions, exactOptionalPropertyTypes: true },
        { include: ["src/v4"], exclude: zodTestsLeftOut },
      ),
      "vitest.config.mjs": vitestConfig({
        resolve: zodConditions,
        ssr: { resolve: zodConditions },
        test: { include: ["src/v4/**/*.test.ts"], exclude: zodTestsLeftOut },
      }),
    },
  },
  keyvaluecache: {
    spec: "@apollo/utils.keyvaluecache@4.0.0",
    runner: "jest",
    devDependencies: { jest: "29", "ts-jest": "29", "@types/jest": "29", "ts-expect": "1" },
    testScript: "jest",
    testsOnly: "test",
    files: {
      "tsconfig.json": tsconfig({ module: "commonjs", esModuleInterop: true, types: ["node", "jest"] }),
      // The one in the tarball extends a file that is not in it.
      "src/__tests__/tsconfig.json": json({ extends: "../../tsconfig.json" }),
      "jest.config.json": json({
        roots: ["src"],
        testMatch: ["**/*.test.ts"],
        transform: { "\\.ts$": ["ts-jest", { diagnostics: false }] },
      }),
    },
  },
  // The Jest project above has too few mutants to show more than start-up, so these tests are run by Jest as well.
  "css-what-jest": {
    spec: "css-what@7.0.0",
    runner: "jest",
    devDependencies: { jest: "29", "ts-jest": "29" },
    testScript: "jest",
    testsOnly: "test",
    files: {
      "tsconfig.json": tsconfig(
        { module: "commonjs", esModuleInterop: true },
        { include: ["src"], exclude: ["**/*.spec.ts"] },
      ),
      "src/__fixtures__/vitest.cjs": 'module.exports = require("@jest/globals");\n',
      "jest.config.json": json({
        roots: ["src"],
        moduleNameMapper: { "^vitest$": "<rootDir>/src/__fixtures__/vitest.cjs", "^(\\..*)\\.js$": "$1" },
        transform: { "\\.ts$": ["ts-jest", { diagnostics: false }] },
      }),
    },
  },
  equality: {
    spec: "@wry/equality@0.5.7",
    runner: "mocha",
    devDependencies: { mocha: "11", tsx: "4", "@types/mocha": "10" },
    testScript: "mocha",
    testsOnly: "test",
    files: {
      "tsconfig.json": tsconfig({ types: ["node", "mocha"] }),
      ".mocharc.json": json({ require: ["tsx"], spec: ["src/tests/main.ts"] }),
    },
  },
  "express-app": { runner: "jest", testsOnly: "test", files: application("express") },
  "react-jest": { runner: "jest", testScript: "jest", testsOnly: "test", files: application("react") },
  "react-vitest": { runner: "vitest", testsOnly: "test", files: application("react") },
  "nest-app": { runner: "jest", testsOnly: "test", files: application("nest") },
  "built-app": { testsOnly: "test", files: application("built") },
  "bun-app": { runner: "bun", rebuild: ["bun"], testsOnly: "test", files: application("bun") },
  "browser-app": { runner: "vitest", testsOnly: "test", files: application("browser") },
  "angular-app": { testsOnly: "test", files: application("angular") },
  "workers-app": { testsOnly: "test", files: application("workers") },
  "large-suite": { runner: "vitest", devDependencies: vitest, testsOnly: "test", files: generatedFiles(120) },
} satisfies Record<string, RealProject>;

export type RealName = keyof typeof realProjects;

export function isRealName(name: string): name is RealName {
  return Object.hasOwn(realProjects, name);
}
