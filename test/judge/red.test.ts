import { expect, test } from "vitest";
import { mutest, tempProject } from "../support/project.ts";
import { runners, statementsOnly } from "../support/runners.ts";

const files = {
  ...runners.vitest,
  "test/setup.ts": "",
  "src/fill.ts": `export function fill(list: number[]): void {
  list.push(1); // Killed
}
`,
};

const testFile = (body) => `import { expect, it } from "vitest";
import { fill } from "../src/fill.ts";
it("fills", async () => {
  const list: number[] = [];
  fill(list);
  ${body}
});
`;

test("a failing test ends the run while the survey of another file is still under way", async () => {
  // Only the survey's sources have probes.
  const endlessInSurvey = `if (String(fill).includes("mutestHit")) await new Promise((done) => setTimeout(done, 1e6));`;
  const dir = tempProject({
    ...files,
    "vitest.config.js": "export default { test: { testTimeout: 0 } };",
    "test/broken.test.ts": testFile("expect(list).toEqual([7]);"),
    "test/slow.test.ts": testFile(endlessInSurvey),
  });
  const run = await mutest(dir, [...statementsOnly, "-j", "2"]);
  expect(run.exitCode).toBe(3);
  expect(run.stderr).toContain("Fix test/broken.test.ts > fills first");
});
