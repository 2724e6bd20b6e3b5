// Tests that meet a source, or an input, by a way that no import of theirs shows.
import { expect, test } from "vitest";
import { mutestReport, tempProject, writeFiles } from "../support/project.ts";

const comparisons = ["--disable", "*", "--enable", "expression/comparison"];
const statuses = async (dir, args = []) =>
  (await mutestReport(dir, [...args, ...comparisons])).mutants.map(({ status }) => status);
const manifest = (scripts, more) => JSON.stringify({ scripts, ...more });
const age = "exports.isAdult = (age) => age >= 18;";
const checks = (code) => `require("node:test")("checks", () => require("node:assert").ok(${code}));`;

test("a test file whose dependency loads the target is not left out", async () => {
  const dir = tempProject({
    "package.json": manifest({ test: "node --test a.test.js b.test.js" }),
    "node_modules/autoload/index.js": `const fs = require("node:fs"), path = require("node:path");
module.exports = () => require(path.resolve("src", fs.readdirSync("src")[0]));`,
    "src/age.js": age,
    "a.test.js": checks('require("./src/age.js").isAdult(30)'),
    "b.test.js": checks('require("autoload")().isAdult(18)'),
  });
  expect(await statuses(dir, ["src/age.js"])).toEqual(["Killed"]);
});

test.skipIf(process.platform !== "linux")(
  "the cache notices a file that only native code reads",
  async () => {
    const dir = tempProject({
      "package.json": manifest({ test: "node --test a.test.js" }),
      "src/age.js": age,
      "ages.env": "AGE=30",
      "a.test.js": `process.loadEnvFile("ages.env"); ${checks('require("./src/age.js").isAdult(Number(process.env.AGE))')}`,
    });
    expect(await statuses(dir)).toEqual(["Survived"]);
    writeFiles(dir, { "ages.env": "AGE=18" });
    expect(await statuses(dir)).toEqual(["Killed"]);
  },
);

test("a pretest that copies a source into node_modules runs for each mutant", async () => {
  const dir = tempProject({
    "package.json": manifest({ pretest: "node install.js", test: "node --test a.test.js" }),
    "install.js": `const fs = require("node:fs"); fs.mkdirSync("node_modules/own", { recursive: true }); fs.copyFileSync("src/age.js", "node_modules/own/index.js");`,
    "src/age.js": age,
    "a.test.js": checks('require("own").isAdult(18)'),
  });
  expect(await statuses(dir, ["src"])).toEqual(["Killed"]);
});

test("a workspace package that is installed as a copy has the mutant", async () => {
  const own = { "package.json": JSON.stringify({ name: "age", main: "age.js" }), "age.js": age };
  const under = (folder) =>
    Object.fromEntries(Object.entries(own).map(([file, text]) => [`${folder}/${file}`, text]));
  const dir = tempProject({
    "package.json": JSON.stringify({ private: true, workspaces: ["packages/*"] }),
    ...under("packages/age"),
    ...under("packages/app/node_modules/age"),
    "packages/app/package.json": manifest(
      { test: "node --test a.test.js" },
      { name: "app", dependencies: { age: "workspace:*" } },
    ),
    "packages/app/a.test.js": checks('require("age").isAdult(18)'),
  });
  expect(await statuses(dir, ["packages/age/age.js", "--test-recursive"])).toEqual(["Killed"]);
});

test("without isolation, a mutant that leaves state for a later file is killed, whatever the workers", async () => {
  const uses = (
    name,
  ) => `import { expect, test } from "vitest"; import { log } from "./src/log.js"; import { note } from "./src/note.js";
test("${name}", () => { expect(log).toEqual([]); note(1); });`;
  const dir = tempProject({
    "package.json": manifest({ test: "vitest run" }, { type: "module" }),
    "vitest.config.js": "export default { test: { isolate: false, fileParallelism: false } };",
    "src/log.js": "export const log = [];",
    "src/note.js":
      'import { log } from "./log.js"; export const note = (level) => level > 1 && log.push(level);',
    "a.test.js": uses("a"),
    "b.test.js": uses("b"),
  });
  expect(await statuses(dir, ["src/note.js", "-j2"])).toEqual(["Killed"]);
});

const onJest = (config) => manifest({ test: "jest" }, { jest: config });
const adds = `(code) => code.replace("autoImported", 'require("./src/age.js")')`;
const byTransformer = {
  "src/age.js": age,
  "a.test.js": `test("a", () => expect(require("./src/age.js").isAdult(30)).toBe(true));`,
  "b.test.js": `test("b", () => expect(autoImported.isAdult(18)).toBe(true));`,
};

test.each([
  [
    "a transformer from a package",
    {
      ...byTransformer,
      "package.json": onJest({ transform: { "\\.js$": "auto" } }),
      "node_modules/auto/index.js": `exports.process = (code) => ({ code: (${adds})(code) });`,
    },
  ],
  [
    "a Babel plugin from a package",
    {
      ...byTransformer,
      "package.json": onJest({}),
      "babel.config.json": JSON.stringify({ plugins: ["auto"] }),
      "node_modules/babel-plugin-auto/index.js": `module.exports = () => ({ parserOverride: (code, options, parse) => parse((${adds})(code), options) });`,
    },
  ],
  [
    "JSX",
    {
      "package.json": manifest(
        { test: "vitest run --globals" },
        { type: "module", imports: { "#own/jsx-dev-runtime": "./src/age.js" } },
      ),
      "tsconfig.json": JSON.stringify({ compilerOptions: { jsx: "react-jsx", jsxImportSource: "#own" } }),
      "src/age.js": "export const jsxDEV = (tag, { age }) => age >= 18;",
      "a.test.ts": `import { jsxDEV } from "#own/jsx-dev-runtime"; test("a", () => expect(jsxDEV("p", { age: 30 })).toBe(true));`,
      "b.test.tsx": `test("b", () => expect(<p age={18} />).toBe(true));`,
    },
  ],
])("a test file is not left out when %s adds its import", async (_, files) => {
  expect(await statuses(tempProject(files), ["src/age.js"])).toEqual(["Killed"]);
});

test("a member's test script that only builds is not taken for its tests", async () => {
  const dir = tempProject({
    "package.json": manifest(
      { test: "node --test a.test.js" },
      { private: true, workspaces: ["packages/*"] },
    ),
    "packages/age/package.json": manifest({ test: "tsc --noEmit" }, { name: "age" }),
    "packages/age/age.js": age,
    "a.test.js": checks('require("./packages/age/age.js").isAdult(18)'),
  });
  expect(await statuses(dir, ["packages/age/age.js"])).toEqual(["Killed"]);
});

test("the tests get the nodeOptions of a pnpm workspace", async () => {
  const dir = tempProject({
    "package.json": manifest(
      { test: "node --test a.test.js" },
      { imports: { "#age": { source: "./src/age.js" } } },
    ),
    "pnpm-workspace.yaml": "nodeOptions: --conditions=source",
    "pnpm-lock.yaml": "",
    "src/age.js": age,
    "a.test.js": checks('require("#age").isAdult(18)'),
  });
  expect(await statuses(dir, ["src"])).toEqual(["Killed"]);
});

test("a mock in a set-up file leads to a target only from the test files that ask for its module", async () => {
  const testOf = (code) => `import { expect, test } from "vitest"; ${code}`;
  const dir = tempProject({
    "package.json": manifest({ test: "vitest run" }, { type: "module" }),
    "vitest.config.js": `export default { test: { setupFiles: ["setup.js"] } };`,
    "setup.js": `import { vi } from "vitest"; vi.mock("./src/door.js", () => vi.importActual("./src/age.js"));`,
    "src/age.js": "export const isAdult = (age) => age >= 18;",
    "src/door.js": "export const isAdult = () => false;",
    "a.test.js": testOf(
      `import { isAdult } from "./src/age.js"; test("a", () => expect(isAdult(30)).toBe(true));`,
    ),
    "b.test.js": testOf(
      `import { isAdult } from "./src/door.js"; test("b", () => expect(isAdult(18)).toBe(true));`,
    ),
    "c.test.js": testOf(`test("c", () => expect(1).toBe(1));`),
  });
  const { mutants, stderr } = await mutestReport(dir, ["src/age.js", ...comparisons]);
  expect([mutants[0].status, stderr]).toEqual([
    "Killed",
    expect.stringContaining("left out 1 of 3 test files"),
  ]);
});
