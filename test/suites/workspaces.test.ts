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

test("a package without tests meets those of its dependants, and is named when there are none", () => {
  const members = { util: {}, web: { scripts: tested, dependencies: { util: "*" } }, lone: {} };
  const { suitesOf, said } = detect(workspace({}, members));
  expect(dirsOf(suitesOf("p/util/x.ts"))).toEqual(["p/web"]);
  expect(suitesOf("p/lone/x.ts")).toEqual([]);
  expect(said).toEqual([expect.stringMatching(/^lone has no tests.*--test-command/)]);
});

describe("the builds that tests may need", () => {
  const built = { main: "dist/index.js", scripts: { ...tested, build: "eslint . && tsc" } };
  const inFolder = (dir) => `( cd ${dir} || exit; export PATH="$PWD/node_modules/.bin:$PATH"; tsc )`;

  test("are those of their package and its dependencies, each after those that it takes in", () => {
    const members = {
      app: { scripts: tested, dependencies: { mid: "*" } },
      mid: { ...built, dependencies: { z: "*" } },
      unrelated: built,
      z: built,
    };
    const [app] = detect(workspace({}, members)).suitesOf("p/app/x.ts");
    expect(app).toMatchObject({ command: "node --test", swapReason: undefined });
    expect(app.builds).toMatchObject([
      { command: inFolder("../z"), outputs: ["p/z/dist"], takesIn: ["p/z"], unbuilt: ["..", "z"] },
      { command: inFolder("../mid"), outputs: ["p/mid/dist"], takesIn: ["p/mid", "p/z"] },
    ]);
  });

  test("include the root's for a package without a script of its own", () => {
    const members = { a: { main: "dist/index.js" }, b: { scripts: tested, dependencies: { a: "*" } } };
    const [b] = detect(workspace({ scripts: { build: "tsc" } }, members)).suitesOf("p/a/src/x.ts");
    expect(b.builds).toMatchObject([{ command: inFolder("../.."), outputs: ["p/a/dist", "p/b/dist"] }]);
  });

  test.each(["npm run build && node --test dist/", "tsc && node --test dist/"])(
    "do not repeat one that the script has: %s",
    (test) => {
      const { preparation, builds } = suiteOf({ test, build: "tsc" });
      expect([preparation.commands, builds.map(({ command }) => command)]).toEqual([["tsc"], [undefined]]);
    },
  );
});
