import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { generateProgram } from "../../scripts/fuzz/program.ts";
import { broadTest } from "../support/breadth.ts";
import { repo, tempProject, userEnv } from "../support/project.ts";

test("a seed always gives the same program, and another seed another", () => {
  expect(generateProgram(3)).toEqual(generateProgram(3));
  expect(generateProgram(13).files["src/m135.js"]).not.toBe(generateProgram(3).files["src/m35.js"]);
});

broadTest(
  "warm, in both orders, agrees with swap on generated programs",
  async () => {
    const { stdout, stderr } = await execa("jiti", [join(repo, "scripts/fuzz/main.ts"), "10-19"], {
      preferLocal: true,
      env: userEnv({ TMPDIR: tempProject(), MUTEST_REAL_DIR: tempProject() }),
      extendEnv: false,
      reject: false,
    });
    expect(stdout, stderr).toMatch(/^10 seeds, [23]\d mutants: 0 of 1 projects show a fault/m);
  },
  600_000,
);
