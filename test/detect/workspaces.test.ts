import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { detect, link, projectOf, suiteOf } from "./support.ts";

const tested = { test: "node --test" };
const dirsOf = (suites) => suites.map((suite) => suite.dir);

function workspace(root, members, files = {}) {
  const manifests = Object.entries(members).map(([name, fields]) => [
    `p/${name}/package.json`,
    { name, ...fields },
  ]);
  return projectOf({
    "package.json": { workspaces: ["p/*"], ...root },
    ...Object.fromEntries(manifests),
    ...files,
  });
}

test("a file is tested by its own package, or else by the root's runner", () => {
  const members = {
    a: { scripts: { test: "jest" } },
    b: {},
    c: { scripts: { test: "jest --passWithNoTests" } },
  };
  const { suitesOf } = detect(workspace({ scripts: { test: "vitest && pnpm -r test" } }, members));
  expect(suitesOf("p/a/x.ts")).toMatchObject([{ dir: "p/a", runner: "jest" }]);
  expect(suitesOf("p/b/x.ts")).toMatchObject([{ dir: ".", runner: "vitest", swapReason: undefined }]);
  expect(suitesOf("p/c/x.ts")[0]).toBe(suitesOf("p/b/x.ts")[0]);
});

test.each([
  "npm test --workspaces --if-present",
  "npm run build -ws && npm run test -w a",
  "pnpm -r --parallel test",
  "pnpm --filter './p/*' run test:unit",
  "yarn workspaces foreach -A run test",
  "turbo run lint test",
  "npx lerna run test",
  "nx run-many --target=test",
])("a root that runs `%s` has no tests of its own", (script) => {
  const root = workspace(
    { scripts: { test: script }, devDependencies: { vitest: "4" } },
    { a: { scripts: tested }, b: {} },
  );
  const { suitesOf } = detect(root);
  expect(["p/a/x.ts", "p/b/x.ts", "x.ts"].map((file) => dirsOf(suitesOf(file)))).toEqual([["p/a"], [], []]);
});

test("--passWithNoTests is no placeholder when the config names tests in its own way", () => {
  const files = { "p/a/vite.config.ts": 'test: { includeSource: ["src/*.ts"] }' };
  const root = workspace({}, { a: { scripts: { test: "vitest --passWithNoTests" } } }, files);
  expect(dirsOf(detect(root).suitesOf("p/a/src/x.ts"))).toEqual(["p/a"]);
});

test("a workspace without any tests is a usage error", () => {
  expect(() => detect(workspace({}, { a: {} })).suitesOf("p/a/x.ts")).toThrow(
    /No package in .* has a "test" script/,
  );
});

test("--test-command runs in the package that mutest was started in", () => {
  const { suitesOf } = detect(join(workspace({}, { a: {}, b: {} }), "p/a"), { testCommand: "make" });
  expect(dirsOf(suitesOf("p/b/x.ts"))).toEqual(["p/a"]);
});

test("--test-recursive adds all dependants, by what is installed, also in a circle", () => {
  const members = {
    a: { scripts: tested, devDependencies: { c: "*" } },
    b: { dependencies: { a: "workspace:*" } },
    c: { scripts: tested, peerDependencies: { b: "*" } },
    aliased: { scripts: tested, dependencies: { other: "workspace:a@*" } },
    published: { scripts: tested, dependencies: { a: "0.1.0" } },
    unrelated: { scripts: tested },
  };
  const root = workspace({}, members, { "p/published/node_modules/a/package.json": {} });
  link(root, "p/aliased/node_modules/other", "p/a");
  expect(dirsOf(detect(root, { testRecursive: true }).suitesOf("p/a/x.ts"))).toEqual([
    "p/a",
    "p/aliased",
    "p/c",
  ]);
  expect(dirsOf(detect(root).suitesOf("p/a/x.ts"))).toEqual(["p/a"]);
});

describe("built output", () => {
  const built = { main: "dist/index.js", scripts: { ...tested, build: "eslint . && tsc" } };
  const inFolder = (dir) => `( cd ${dir} || exit; export PATH="$PWD/node_modules/.bin:$PATH"; tsc )`;

  test("is built before a dependant's tests, with all that lies between", () => {
    const members = {
      app: { scripts: tested, dependencies: { mid: "*" } },
      mid: { ...built, dependencies: { z: "*" } },
      z: built,
    };
    const { suitesOf } = detect(workspace({}, members), { testRecursive: true });
    expect(suitesOf("p/z/src/x.ts")).toMatchObject([
      { dir: "p/z", command: "node --test", swapReason: undefined },
      {
        dir: "p/mid",
        command: `${inFolder("../z")} && node --test`,
        swapReason: expect.stringMatching(/build of z$/),
      },
      { dir: "p/app", command: `${inFolder("../z")} && ${inFolder("../mid")} && node --test` },
    ]);
    expect(suitesOf("p/app/src/x.ts")).toMatchObject([{ command: "node --test", swapReason: undefined }]);
  });

  test("is built by the root when the package has no script for it", () => {
    const members = { a: { main: "dist/index.js" }, b: { scripts: tested, dependencies: { a: "*" } } };
    const { suitesOf } = detect(workspace({ scripts: { build: "tsc" } }, members), { testRecursive: true });
    expect(suitesOf("p/a/src/x.ts")).toMatchObject([{ command: `${inFolder("../..")} && node --test` }]);
  });

  test.each([
    ['import "../src/a.ts"; glob("dist/*.js")', false],
    ['import "lib/package.json"; import "library"', false],
    ['import { a } from "../dist/a.js"', true],
    ['require("..")', true],
    ['await import("lib/sub")', true],
    ['fork(new URL("../bin/cli.js", import.meta.url))', true],
  ])("is built before the package's own tests when they need it: %s", (text, builds) => {
    const manifest = { name: "lib", main: "dist/index.js", bin: { lib: "./bin/cli.js" } };
    const { command } = suiteOf(built.scripts, { manifest, files: { "test/a.js": text } });
    expect(command).toBe(builds ? "tsc && node --test" : "node --test");
  });

  test("is built once when the tests themselves are output", () => {
    for (const test of [
      "node --test dist/",
      "npm run build && node --test dist/",
      "tsc && node --test dist/",
    ]) {
      expect(suiteOf({ test, build: "tsc" }).command).toBe("tsc && node --test dist/");
    }
  });

  const exports = { source: "./src/index.ts", types: "./dist/index.d.ts", default: "./dist/index.js" };
  const paths = { compilerOptions: { paths: { lib: ["./src"] } } };
  test.each([
    [{ exports: "./src/index.ts" }, {}, false],
    [{ main: "lib/index.js" }, { "lib/index.js": "" }, false],
    [{ main: "lib/index.js" }, { "lib/index.js": "", "src/index.ts": "" }, true],
    [{ exports }, {}, true],
    [{ exports }, { "vitest.config.ts": 'resolve: { conditions: [\n"source",\n] }' }, false],
    [{ exports }, { "vitest.config.ts": 'resolve: { conditions: ["other"] } // source' }, true],
    [{ exports }, { "vitest.config.ts": 'alias: { lib: resolve("src/index.ts") }' }, false],
    [{ exports }, { "vitest.config.ts": 'alias: { lib: "./dist", other: "./src" }' }, true],
    [{ exports }, { "tsconfig.json": paths, "vitest.config.ts": "plugins: [tsconfigPaths()]" }, false],
    [{ exports }, { "tsconfig.json": paths }, true],
  ])("is not built when the name leads to sources: %j %j", (fields, files, builds) => {
    const project = {
      manifest: { name: "lib", ...fields },
      files: { ...files, "a.test.ts": 'import "lib"' },
    };
    expect(suiteOf({ test: "vitest", build: "tsc" }, project).swapReason !== undefined).toBe(builds);
  });
});
