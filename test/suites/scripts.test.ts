import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { detect, projectOf, suiteOf } from "./support.ts";

const vitest = "vitest run --coverage.enabled=false --typecheck.enabled=false --no-update";
const jest = "jest --ci --coverage=false --watchAll=false";
const usage = (message) => expect.objectContaining({ exitCode: 2, message: expect.stringMatching(message) });

describe("runs warm", () => {
  test.each([
    ["vitest", "vitest", []],
    ["vitest watch --ui src", "vitest", ["src"]],
    ["vitest --config 'my config.ts' run", "vitest", ["--config", "my config.ts"]],
    ["vitest --mode dev --run", "vitest", ["--mode", "dev"]],
    ["vitest --coverage run --coverage.reporter lcov --coverage.all a", "vitest", ["a"]],
    ["vitest run --silent --typecheck a -u all --changed main", "vitest", ["a", "--silent"]],
    ["vitest run --browser.enabled=false", "vitest", ["--browser.enabled=false"]],
    ["npx --no-install vitest run", "vitest", []],
    ["pnpm exec vitest --dir a", "vitest", ["--dir", "a"]],
    ["npm exec -- vitest --dir a", "vitest", ["--dir", "a"]],
    ["npm exec vitest -- --dir a", "vitest", ["--dir", "a"]],
    ["yarn jest -w 2", "jest", ["-w", "2"]],
    ["./node_modules/.bin/jest -iu --ci --watch-all --no-coverage", "jest", ["-i"]],
    ["jest --coverage true --coverageReporters text lcov --verbose", "jest", ["--verbose"]],
    ["jest --selectProjects a --coverage b", "jest", ["b", "--selectProjects", "a"]],
    ["mocha -u tdd -w --watch-files src --import tsx", "mocha", ["-u", "tdd", "--import", "tsx"]],
    ["c8 --check-coverage --lines 100 -r lcov mocha -R dot", "mocha", ["-R", "dot"]],
    ["nyc --reporter=lcov -- node_modules/.bin/_mocha", "mocha", []],
    ["jest --coverage && node scripts/check-coverage.js", "jest", []],
    ["echo testing && rimraf coverage && npm ci && jest && codecov", "jest", []],
    ["jest && npm install --prefix ./test/esm", "jest", []],
    [
      "eslint . && prettier -c . && tsc --noEmit && npx biome ci && vitest --typecheck.only && mocha",
      "mocha",
      [],
    ],
  ])("%s", (script, runner, args) => {
    expect(suiteOf(script)).toMatchObject({ runner, args, nodeArgs: [], swapReason: undefined });
  });

  test.each([
    ["node --test", "node", [], []],
    [
      "node --import tsx --test --test-concurrency 1 a.ts",
      "node",
      ["--import", "tsx"],
      ["--test-concurrency", "1", "a.ts"],
    ],
    ["tsx --test --watch --test-update-snapshots a.ts", "node", ["--import", "tsx"], ["a.ts"]],
    [
      "node --test --experimental-test-coverage --test-coverage-lines 90 --test-reporter=lcov",
      "node",
      [],
      [],
    ],
    [
      "node --experimental-vm-modules node_modules/jest/bin/jest.js -i",
      "jest",
      ["--experimental-vm-modules"],
      ["-i"],
    ],
    ["node --expose-gc ../node_modules/vitest/vitest.mjs run", "vitest", ["--expose-gc"], []],
    ["node --expose-gc ./node_modules/vitest/dist/cli-wrapper.js --run", "vitest", ["--expose-gc"], []],
    ["node --expose-gc $(yarn bin jest)", "jest", ["--expose-gc"], []],
    ["tsx node_modules/mocha/bin/_mocha", "mocha", ["--import", "tsx"], []],
  ])("%s", (script, runner, nodeArgs, args) => {
    expect(suiteOf(script)).toMatchObject({ runner, args, nodeArgs, swapReason: undefined });
  });

  test.each([
    ["npm run unit -- -t 'a b' && npm run lint", ["-i", "-t", "a b"]],
    ["npm -s run unit a && npm run absent --if-present", ["-i", "a"]],
    ["pnpm unit -t a", ["-i", "-t", "a"]],
    ["pnpm run unit -- a", ["-i", "--", "a"]],
    ["yarn -s unit -- -t a", ["-i", "-t", "a"]],
    ["node --run unit -- a", ["-i", "a"]],
    ["c8 npm run unit", ["-i"]],
    ["nr unit a", ["-i", "a"]],
    ['run-s lint "unit -- -t a"', ["-i", "-t", "a"]],
    ["npm-run-all -p check:* unit", ["-i"]],
  ])("%s", (test, args) => {
    const scripts = {
      test,
      unit: "jest -i",
      lint: "node tools/lint.js | cat",
      postlint: "node tools/more.js",
      "check:a": "xo",
      "check:a:b": "make",
    };
    const env = { npm_lifecycle_event: "unit" };
    expect(suiteOf(scripts)).toMatchObject({ runner: "jest", args, env, swapReason: undefined });
  });
});

test("takes variables from the script, its callers, .npmrc and package.json", () => {
  const { env } = suiteOf(
    {
      test: "TZ=UTC env A=1 npm run unit",
      unit: 'cross-env NODE_OPTIONS="$NODE_OPTIONS --b" V=$npm_package_version CI= vitest',
    },
    {
      manifest: { name: "n", version: "1.2.3", config: { port: 80 } },
      files: { ".npmrc": "node-options=--a\r\n" },
    },
  );
  expect(env).toEqual({
    TZ: "UTC",
    A: "1",
    V: "1.2.3",
    NODE_OPTIONS: "--a --b",
    CI: "true",
    UPDATE_SNAPSHOT: "",
    npm_lifecycle_event: "unit",
    npm_package_name: "n",
    npm_package_version: "1.2.3",
    npm_package_config_port: "80",
  });
  expect(suiteOf("tsx --tsconfig t.json --test")).toMatchObject({ env: { TSX_TSCONFIG_PATH: "t.json" } });
});

test("says once what it left out", () => {
  const { said, suitesOf } = detect(
    projectOf({ "package.json": { scripts: { pretest: "eslint .", test: "c8 jest -u" } } }),
  );
  expect(suitesOf("a.ts")[0]).toBe(suitesOf("b.ts")[0]);
  expect(said).toEqual(["Only tests decide. Left out of the test command: `eslint .`, `c8`, `-u`"]);
  expect(suiteOf("vitest --run").said).toEqual([]);
});

test("expands globs as the package manager's shell does", () => {
  const files = { "t/a.js": "", "t/x y/b.js": "", "t/x y/z/c.js": "" };
  expect(suiteOf("mocha t/**/*.js 't/*.js' none/*.js", { files })).toMatchObject({
    args: ["t/x y/b.js", "t/*.js", "none/*.js"],
    command: "mocha --no-watch t/**/*.js 't/*.js' none/*.js",
  });
  expect(suiteOf("mocha t/**/*.js", { files, manifest: { packageManager: "yarn@4.0.0" } }).args).toEqual(
    Object.keys(files),
  );
});

describe("runs on swap", () => {
  test.each([
    ["dotenv -e .env -- vitest --coverage", "vitest", `dotenv -e .env -- ${vitest}`, /dotenv/],
    ["bun test --coverage", "bun", "bun test", /`bun test` has no warm engine/],
    ["xo && ava -u", "command", "ava", /ava/],
    ["c8 --lines 100 tap --100", "command", "tap", /tap/],
    ["c8 --new-flag value ava", "command", "c8 --new-flag value ava", /c8/],
    ["playwright test", "command", "playwright test", /playwright/],
    ["c8 node test.js", "command", "node test.js", /`node test\.js` was not seen/],
    ["npx vitest@3 run", "command", "npx vitest@3 run", /npx/],
    ["cd app && jest || exit 1", "command", "cd app && jest || exit 1", /was not seen to start/],
    ["run-p serve unit", "command", "run-p serve unit", /run-p/],
    ["npm run unit --flag", "command", "npm run unit --flag", /npm run/],
  ])("%s", (test, runner, command, reason) => {
    const suite = suiteOf({ test, serve: "node server.js", unit: "jest" });
    expect(suite).toMatchObject({ runner, command, swapReason: expect.stringMatching(reason) });
  });
});

test.each([
  ["vitest --browser=chromium", "vitest", `${vitest} --browser=chromium`],
  ["ng test --code-coverage", "angular", "ng test --watch=false"],
])("%s may run warm", (test, runner, command) => {
  const suite = suiteOf({ test });
  expect([suite.runner, suite.command, suite.swapReason]).toEqual([runner, command, undefined]);
});

describe("a script is cut into its test runs", () => {
  const runsOf = (scripts, options) =>
    suiteOf(scripts, options).suites.map(({ preparation, command }) => [
      ...(preparation?.commands ?? []),
      command,
    ]);

  test.each([
    ["tsc && node --test dist/*.js", [["tsc", "node --test dist/*.js"]]],
    ["node gen.js && xo && TZ=UTC jest", [["node gen.js", jest]]],
    ["node --test && tsc && node tools/publish.js", [["node --test"]]],
    ["jest && vitest --coverage", [[jest], [vitest]]],
    ["jest && tsup && jest dist", [[jest], ["tsup", `${jest} dist`]]],
    ["ava && jest", [[jest], ["ava"]]],
    ["jest && node test/smoke.js", [[jest], ["node test/smoke.js"]]],
    ["node test/setup.js && jest", [["node test/setup.js", jest]]],
    ["tsc && node a.js && node b.js && rm -r out", [["tsc", "node a.js && node b.js"]]],
  ])("%s", (script, runs) => {
    expect(runsOf(script)).toEqual(runs);
  });

  test("another program counts as tests in a script that is named so", () => {
    const scripts = {
      test: "run-s test:*",
      "test:a": "jest",
      "test:cli": "./run.sh",
      "test:size": "./size.sh",
    };
    expect(runsOf(scripts)).toEqual([[jest], ["./run.sh"]]);
  });

  test("pnpm's pattern of names is followed, so the checks among them are left out", () => {
    const scripts = { test: 'pnpm run "/^test:/"', "test:types": "tsc --noEmit", "test:unit": "vitest run" };
    expect(runsOf(scripts)).toEqual([[vitest]]);
  });

  test("a pre-script prepares and a post-script is left out; later Yarns run neither", () => {
    const scripts = { pretest: "npm run build", build: "tsc -p .", test: "A=1 jest", posttest: "rm -r out" };
    const { script, env, said } = suiteOf(scripts);
    expect(script.bailCommand).toBe(`tsc -p . && A=1 ${jest} --bail`);
    expect([env.A, script.env.A]).toEqual(["1", undefined]);
    expect(said).toEqual([expect.stringContaining("`rm -r out`")]);
    expect(runsOf(scripts, { files: { ".yarnrc.yml": "" } })).toEqual([[jest]]);
  });
});

test.each([
  [
    "tsc",
    {
      "tsconfig.json":
        '{ // a\n"compilerOptions": { "paths": { "a/*": ["b/*"] }, /* c */ "noEmit": true, }, }',
    },
    true,
  ],
  [
    "tsc -p t",
    { "t/tsconfig.json": { extends: ["../base"] }, "base.json": { compilerOptions: { noEmit: true } } },
    true,
  ],
  [
    "tsc -b",
    {
      "tsconfig.json": { files: [], references: [{ path: "a.json" }] },
      "a.json": { compilerOptions: { noEmit: true } },
    },
    true,
  ],
  [
    "tsc -b",
    {
      "tsconfig.json": { compilerOptions: { noEmit: true }, references: [{ path: "a.json" }] },
      "a.json": {},
    },
    false,
  ],
  ["tsc --noEmit false", { "tsconfig.json": { compilerOptions: { noEmit: true } } }, false],
  ["tsc", { "tsconfig.json": { extends: "./tsconfig.json" } }, false],
])("tells whether `%s` only checks types in %j", (tsc, files, checks) => {
  expect(suiteOf(`${tsc} && jest`, { files }).preparation?.commands).toEqual(checks ? undefined : [tsc]);
});

test("refuses scripts that never end", () => {
  expect(() => suiteOf({ test: "npm run a", a: "yarn test" })).toThrow(
    usage(/in a circle \(test → a → test\)/),
  );
  const doubling = Array.from({ length: 40 }, (_, n) => [`s${n}`, `run-s s${n + 1} s${n + 1}`]);
  expect(() => suiteOf({ ...Object.fromEntries(doubling), s40: "jest", test: "npm run s0" })).toThrow(
    usage(/1000 times/),
  );
});

describe("without a test script", () => {
  const placeholder = { test: 'echo "Error: no test specified" && exit 1' };

  test.each([
    [placeholder, { manifest: { devDependencies: { vitest: "4" } } }, vitest],
    [{ test: "xo" }, { manifest: { jest: {}, devDependencies: { vitest: "4" } } }, jest],
    [{ test: 7 }, { files: { ".mocharc.yml": "" } }, "mocha --no-watch"],
    [{ "test:unit": "jest a" }, {}, `${jest} a`],
    [{}, { files: { "a.test.ts": 'import "vitest"' } }, vitest],
    [{}, { files: { "node_modules/jest/package.json": {} } }, jest],
    [{}, { files: { "test/a b.ts": 'import t from "node:test"' } }, "node --import=tsx --test 'test/a b.ts'"],
  ])("%j in %j", (scripts, project, command) => {
    expect(suiteOf(scripts, project)).toMatchObject({ command, swapReason: undefined });
  });

  test("tests that import bun:test run on Bun", () => {
    const { runner, command } = suiteOf({}, { files: { "a.test.ts": 'import { test } from "bun:test"' } });
    expect([runner, command]).toEqual(["bun", "bun test"]);
  });

  test("and without a runner, says so", () => {
    expect(() => suiteOf(placeholder)).toThrow(usage(/no "test" script.*no test runner.*--test-command/));
  });
});

test.each([
  [
    { "package.json": { scripts: { test: "vitest" }, devDependencies: { vitest: "4" } } },
    /vitest, which is not installed.*"npm install"/,
  ],
  [{ "package.json": { scripts: { test: "npx jest" } }, "pnpm-lock.yaml": "" }, /"pnpm add -D jest"/],
])("a runner that is not installed is a usage error: %j", (files, message) => {
  const root = projectOf(files);
  rmSync(join(root, "../node_modules"));
  vi.stubEnv("PATH", "");
  onTestFinished(() => vi.unstubAllEnvs());
  expect(() => detect(root).suitesOf("a.ts")).toThrow(usage(message));
});

describe("options", () => {
  test("--test-command alone is run as it is", () => {
    const testCommand = "xo && vitest run --coverage";
    expect(suiteOf("jest", { testCommand })).toMatchObject({
      runner: "command",
      command: testCommand,
      bailCommand: testCommand,
    });
  });

  test("--test-command with --runner is read like a script", () => {
    const suite = suiteOf(
      { test: "jest", unit: "vitest a" },
      { testCommand: "xo && npm run unit -- b", runner: "vitest" },
    );
    expect(suite).toMatchObject({ runner: "vitest", args: ["a", "b"], swapReason: undefined });
    expect(suiteOf("jest", { testCommand: "./t.sh", runner: "vitest" })).toMatchObject({
      runner: "command",
      command: "./t.sh",
    });
    expect(() => suiteOf("jest", { testCommand: "xo", runner: "vitest" })).toThrow(usage(/runs no tests/));
  });

  test("--runner picks its step of the script, or takes the script's place", () => {
    expect(suiteOf("jest a && vitest b", { runner: "vitest" })).toMatchObject({
      args: ["b"],
      swapReason: undefined,
    });
    expect(suiteOf("./t.sh", { runner: "jest" })).toMatchObject({ command: jest, swapReason: undefined });
    expect(suiteOf({}, { runner: "jest" }).command).toBe(jest);
    expect(suiteOf("jest", { runner: "command" })).toMatchObject({ runner: "command", command: jest });
  });
});

test.each(["postgres", "preact"])("a script named %s is not taken for a pre- or post-script", (name) => {
  const suite = suiteOf({ test: `npm run ${name}`, [name]: "mocha spec/db" });
  expect(suite).toMatchObject({ runner: "mocha", args: ["spec/db"] });
});

test("nyc's `require`, Mocha's parallel mode and `vp test` run warm, and Plug'n'Play runs on swap", () => {
  const nyc = suiteOf("nyc -i ts-node/register --check-coverage mocha --parallel");
  expect([nyc.swapReason, nyc.command]).toEqual([undefined, expect.stringContaining("ts-node/register")]);
  const vp = suiteOf("vp test --coverage");
  expect([vp.runner, vp.swapReason]).toEqual(["vitest", undefined]);
  expect(suiteOf("jest", { files: { ".pnp.cjs": "", "yarn.lock": "" } }).swapReason).toMatch(/Plug'n'Play/);
});
