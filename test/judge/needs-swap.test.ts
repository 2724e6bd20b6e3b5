import { expect, test } from "vitest";
import { tempProject } from "../support/project.ts";
import { annotatedVerdicts } from "../support/runners.ts";

const testFile = (name) => `import { ${name} } from "../src/lists.ts";
it("fills", () => {
  const list: number[] = [];
  ${name}(list);
  expect(list).toEqual([1]);
});
`;

const project = (name, extra) => ({
  testMatch: [`**/${name}.test.ts`],
  transform: { "\\.ts$": "@swc/jest" },
  ...extra,
});

test("only what the warm files leave undetected meets a file that cannot run warm", async () => {
  const projects = [project("warm"), project("other", { runner: "<rootDir>/runner.js" })];
  const dir = tempProject({
    "package.json": JSON.stringify({ scripts: { test: "jest" }, jest: { projects } }),
    "runner.js": `module.exports = require("jest-runner").default;`,
    "src/lists.ts": `export function warm(list: number[]): void {
  list.push(1); // Killed
  list.sort(); // Survived
}
export function other(list: number[]): void {
  list.push(1); // Killed
}
`,
    "test/warm.test.ts": testFile("warm"),
    "test/other.test.ts": testFile("other"),
  });
  const run = await annotatedVerdicts(dir, ["-j", "1", "--verbose"]);
  expect(run.actual).toEqual({
    "src/lists.ts:2": "Killed",
    "src/lists.ts:3": "Survived",
    "src/lists.ts:6": "Killed",
  });
  expect(run.stderr).toMatch(/other\.test\.ts.* cannot run warm: .*runner\.js/);
  expect(run.stderr).toContain("2 mutants cannot be decided warm");
  expect(run.stderr).toMatch(
    /Only these tests are left for 2 mutants: .* --runTestsByPath test\/other.test.ts$/m,
  );
  expect(run.stderr).toContain("1 undetected mutant will be checked in 1 group.");
});
