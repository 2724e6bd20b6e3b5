import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { generateProgram } from "../../scripts/fuzz/program.ts";
import { inBreadth } from "../support/breadth.ts";
import { repo, tempProject, userEnv } from "../support/project.ts";

test("a seed always gives the same program, and another seed another", () => {
  expect(generateProgram(3)).toEqual(generateProgram(3));
  expect(generateProgram(13).files["src/m135.js"]).not.toBe(generateProgram(3).files["src/m35.js"]);
});

test("warm, in both orders, agrees with swap on generated programs", async () => {
  const seeds = inBreadth([2, 10], [2]).at(-1);
  const { stdout, stderr } = await execa("jiti", [join(repo, "scripts/fuzz/main.ts"), `10-${9 + seeds}`], {
    preferLocal: true,
    env: userEnv({ TMPDIR: tempProject(), MUTEST_REAL_DIR: tempProject() }),
    extendEnv: false,
    reject: false,
  });
  expect(stdout, stderr).toMatch(
    new RegExp(`^${seeds} seeds, [1-9]\\d* mutants: 0 of 1 projects show a fault`, "m"),
  );
}, 600_000);
