import { expect, test } from "vitest";
import { commandLine, wordsOf } from "../../src/runners/command-line/words.ts";
import { readFramework } from "../../src/suites/frameworks.ts";
import { tempProject } from "../support/project.ts";
import { annotatedVerdicts, runners } from "../support/runners.ts";
import { fill, fillTest, versionFolder, withPackagesOf } from "../support/versions.ts";

function callOf(name, version) {
  const dir = tempProject({ [`node_modules/${name}/package.json`]: JSON.stringify({ name, version }) });
  return readFramework(name, wordsOf(name), [], dir);
}

test("Vitest 0.34 runs on swap with flags that it knows, and warm is never announced", async () => {
  const dir = tempProject({
    "package.json": runners.vitest["package.json"],
    // The coverage provider is not installed, so a run that measures coverage fails.
    "vitest.config.js": `export default { test: { coverage: { enabled: true } } };`,
    "src/fill.ts": fill,
    "fill.test.ts": fillTest,
  });
  const { stderr, actual } = await annotatedVerdicts(withPackagesOf(versionFolder("vitest-0"), dir), [
    "-j",
    "1",
  ]);
  expect(actual).toEqual({ "src/fill.ts:2": "Killed", "src/fill.ts:3": "Survived" });
  expect(stderr).toContain("the project has Vitest 0.34.6, and the warm engine runs Vitest 2 to 5");
  expect(stderr).not.toContain("engine warm");
});

test.each([
  ["vitest", "1.6.1", "Vitest 1.6.1"],
  ["vitest", "6.0.0-beta.1", "Vitest 6.0.0-beta.1"],
  ["jest", "28.1.3", "Jest 28.1.3"],
  ["mocha", "9.2.2", "Mocha 9.2.2"],
])("detection names %s %s as the reason for swap", (name, version, release) => {
  expect(callOf(name, version).swapReason).toContain(release);
});

test.each([
  ["vitest", "2.0.0"],
  ["vitest", "5.1.2"],
  ["jest", "29.0.0"],
  ["mocha", "12.0.3"],
])("detection leaves %s %s to the warm engine", (name, version) => {
  expect(callOf(name, version).swapReason).toBeUndefined();
});

test("Mocha 5 gets no flag that it would refuse", () => {
  expect(commandLine(callOf("mocha", "5.2.0").start)).toBe("mocha");
  expect(commandLine(callOf("mocha", "6.0.0").start)).toBe("mocha --no-watch");
});

test.each([
  ["0.30.1", "vitest run --no-coverage --no-update"],
  ["0.31.0", "vitest run --no-coverage --no-update --bail=1"],
  ["1.0.0", "vitest run --no-coverage --typecheck.enabled=false --no-update --bail=1"],
])("Vitest %s gets the flags that it knows", (version, command) => {
  const { start, bail } = callOf("vitest", version);
  expect(commandLine([...start, ...bail])).toBe(command);
});
