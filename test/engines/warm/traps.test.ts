import { existsSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { fixture, mutest, tempProject, writeFiles } from "../../support/project.ts";
import { annotatedVerdicts, runners, statementsOnly } from "../../support/runners.ts";

const source = `export function fill(list: number[]): void {
  list.push(1); // Killed
  list.sort(); // Survived
  list.reverse(); // Survived
  list.slice(); // Survived
}
`;

const testFile = (body, imports = "") => `import assert from "node:assert";
${imports}
import { fill } from "../src/fill.ts";
import { it } from "./kit.ts";
const filled = () => { const list: number[] = []; fill(list); return list; };
${body}
it("fills", () => assert.equal(filled().length, 1));
`;

async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

describe.each(Object.keys(runners))("%s", (runner) => {
  const kit = runners[runner];
  const project = (tests) =>
    tempProject({ ...kit, "test/setup.ts": "", "src/fill.ts": source, "test/fill.test.ts": tests });

  async function expectAnnotated(dir, args, exceptions = {}) {
    const run = await annotatedVerdicts(dir, args);
    expect(run.stderr).toContain(`Runner ${runner}, engine warm`);
    expect(run.stderr).not.toContain("swap");
    expect(Object.keys(run.expected).length).toBeGreaterThan(2);
    expect(run.actual).toEqual({ ...run.expected, ...exceptions });
    return run;
  }

  test("the verdicts are those that the traps call for", async () => {
    const dir = fixture("traps", kit);
    // Mocha 11 swallows an unhandled rejection. And its one unit reads a source, so it may reach any mutant.
    const onMocha = { "src/late.ts:3": "Survived", "src/loading.ts:10": "Survived" };
    await expectAnnotated(dir, [], runner === "mocha" ? onMocha : {});
    expect(existsSync(join(dir, "leaked.txt"))).toBe(false);
  });

  test("code in a child process or a thread is tested", async () => {
    await expectAnnotated(fixture("traps-elsewhere", { ...kit, "test/setup.ts": "" }));
  });

  test("a failing test ends the run with exit 3, unless it is to be skipped", async () => {
    const dir = project(
      testFile(`it("is broken", () => assert.equal(filled().length, 7, "seven were wanted"));`),
    );
    const red = await mutest(dir, statementsOnly);
    expect(red.exitCode).toBe(3);
    expect(red.stderr).toMatch(/is broken[^]*seven were wanted/);

    const run = await expectAnnotated(dir, ["--skip-failing-tests"]);
    expect(run.stdout).toContain("is broken");
  });

  test("a flaky test is named and kills nothing", async () => {
    const dir = project("");
    const counter = join(dirname(dir), "runs");
    const flaky = `it("fails now and then", () => {
      filled();
      appendFileSync(${JSON.stringify(counter)}, ".");
      assert.notEqual(statSync(${JSON.stringify(counter)}).size % 4, 0);
    });`;
    writeFiles(dir, {
      "test/fill.test.ts": testFile(flaky, `import { appendFileSync, statSync } from "node:fs";`),
    });
    const run = await expectAnnotated(dir);
    expect(readFileSync(counter, "utf8").length).toBeGreaterThan(4);
    expect(run.stdout).toMatch(/flaky[^]*fails now and then/i);
  });

  test("tests that share a port run one at a time", async () => {
    const port = await freePort();
    const serving = `it("serves", () => new Promise((resolve, reject) => {
      filled();
      const server = createServer().on("error", reject);
      server.listen(${port}, "127.0.0.1", () => setTimeout(() => server.close(() => resolve(undefined)), 100));
    }));`;
    const run = await expectAnnotated(
      project(testFile(serving, `import { createServer } from "node:net";`)),
      ["-j", "2"],
    );
    expect(run.stderr).toMatch(new RegExp(`one at a time.*port ${port}`));
  });

  test("a suite without tests ends the run with exit 3", async () => {
    const dir = project(`import "../src/fill.ts";\n`);
    // To node:test a file that declares no test is itself one.
    if (runner === "node") rmSync(join(dir, "test/fill.test.ts"));
    const run = await mutest(dir, statementsOnly);
    expect(run.exitCode).toBe(3);
  });
});
