import { expect, test } from "vitest";
import { commandForFiles } from "../../src/executors/command.ts";
import { suiteOf } from "./support.ts";

const vitest = "vitest run --coverage.enabled=false --typecheck.enabled=false --no-update --bail=1";
const jest = "jest --ci --coverage=false --watchAll=false --bail";

test.each([
  ["vitest --config other.js", `${vitest} a.js --config other.js`],
  ["jest --selectProjects one", `${jest} --runTestsByPath a.js --selectProjects one`],
  ["mocha -r tsx --recursive test", "mocha --no-watch --bail a.js -r tsx --recursive"],
  ["node --test --test-concurrency 1 test/*.js", "node --test --test-concurrency 1 a.js"],
  ["ava --serial test/*.js", "ava --fail-fast a.js --serial"],
  ["bun test", "bun test --bail=1 a.js"],
  ["bun test --bail=3", "bun test a.js --bail=3"],
  ["vitest unit", undefined],
  ["jest --selectProjects one two", undefined],
  ["mocha -- test", undefined],
  ["ng test", undefined],
  ["./run-tests.sh", undefined],
])("the command for one file of `%s`", (script, command) => {
  const bins = Object.fromEntries(["ava", "bun", "ng"].map((name) => [`node_modules/.bin/${name}`, ""]));
  expect(commandForFiles(suiteOf(script, { files: bins }), ["a.js"])).toBe(command);
});

test("a file is given from the suite's folder, and stays one word", () => {
  const suite = { ...suiteOf("node --test"), dir: "packages/a" };
  expect(commandForFiles(suite, ["packages/a/$& it's.js"])).toBe(String.raw`node --test '$& it'\''s.js'`);
});

test("what comes before the tests comes before one file too", () => {
  expect(commandForFiles(suiteOf("tsc && node --test lib/*.js").script, ["lib/a.js"])).toBe(
    "tsc && node --test lib/a.js",
  );
});

test.each([
  ["mocha", "", true],
  ["bun test", "", true],
  ["node --test --test-isolation=none", "", true],
  ["vitest --no-isolate", "", true],
  ["vitest", "isolate: false", true],
  ["vitest", "globals: true", undefined],
  ["node --test", "", undefined],
  ["jest", "", undefined],
])("whether the files of `%s` with { %s } share a process", (script, setting, shares) => {
  const files = {
    "node_modules/.bin/bun": "",
    "vitest.config.js": `export default { test: { ${setting} } };`,
  };
  expect(suiteOf(script, { files }).sharesProcess).toBe(shares);
});
