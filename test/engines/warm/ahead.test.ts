import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { mutest, tempProject, writeFiles } from "../../support/project.ts";
import { annotatedVerdicts, runners, statementsOnly } from "../../support/runners.ts";

/**
 * Only the plain run has a reporter. This one keeps the run going until the one killable mutant has met its test, and
 * then fails the run if `fails` holds of how many plain runs there have been.
 *
 * Only a `timed` test notes when it first passed: a test that writes outside the project while it passes is one that
 * may fail by chance, and its kills are repeated.
 */
function slowProject(fails, { timed = false } = {}) {
  const dir = tempProject({ ...runners.vitest, "test/setup.ts": "" });
  const [met, passed, runs] = ["met", "passed", "runs"].map((name) => join(dirname(dir), name));
  const useTimer = `await new Promise((done) => setTimeout(done, 1));
  if (list.length > 0 && !existsSync(${JSON.stringify(passed)})) appendFileSync(${JSON.stringify(passed)}, ".");`;
  writeFiles(dir, {
    "src/fill.ts": `export function fill(list: number[]): void {
  list.push(1); // Killed
  list.sort(); // Survived
}
`,
    "test/fill.test.ts": `import { appendFileSync, existsSync } from "node:fs";
import { expect, it } from "vitest";
import { fill } from "../src/fill.ts";
it("fills", async () => {
  const list: number[] = [];
  fill(list);
  if (list.length === 0) appendFileSync(${JSON.stringify(met)}, ".");
  ${timed ? useTimer : ""}
  expect(list).toEqual([1]);
});
`,
    "vitest.config.js": `import { appendFileSync, existsSync, statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
async function onTestRunEnd() {
  while (!existsSync(${JSON.stringify(met)})) await setTimeout(20);
  appendFileSync(${JSON.stringify(runs)}, ".");
  if ((${fails})(statSync(${JSON.stringify(runs)}).size)) process.exitCode = 1;
}
export default { test: { reporters: ["default", { onTestRunEnd }] } };
`,
  });
  return {
    dir,
    timesMet: () => readFileSync(met).length,
    waitedMs: () => statSync(met).mtimeMs - statSync(passed).mtimeMs,
  };
}

describe("a mutant that is tested while the plain run goes on", () => {
  test.each([
    ["is not tested again when that run passes", () => false, 1],
    ["is tested again when that run has to be repeated", (runs) => runs === 1, 2],
  ])("%s", async (_, fails, times) => {
    const { dir, timesMet } = slowProject(fails);
    const run = await annotatedVerdicts(dir, ["-j", "2"]);
    expect(run.actual).toEqual({ "src/fill.ts:2": "Killed", "src/fill.ts:3": "Survived" });
    expect(timesMet()).toBe(times);
  });

  test("first leaves that run in peace for a while, when a test uses a timer", async () => {
    const { dir, waitedMs } = slowProject(() => false, { timed: true });
    const run = await annotatedVerdicts(dir, ["-j", "2"]);
    expect(run.actual).toEqual({ "src/fill.ts:2": "Killed", "src/fill.ts:3": "Survived" });
    expect(waitedMs()).toBeGreaterThanOrEqual(3000);
  });

  test("is neither shown nor cached when that run fails", async () => {
    const { dir } = slowProject(() => true);
    const args = [...statementsOnly.filter((arg) => arg !== "--no-cache"), "-j", "2"];
    for (const run of [await mutest(dir, args), await mutest(dir, args)]) {
      expect(run).toMatchObject({ exitCode: 3, stdout: "" });
    }
  });
});
