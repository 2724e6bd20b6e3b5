import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mutest, mutestReport, tempProject, writeFiles } from "../support/project.ts";

const SOURCE = "exports.adult = (age) => age >= 18;\r\nexports.baby = (age) => age < 2;\r\n";
const CHECK = 'process.exitCode = require("./src/age.js").adult(18) ? 0 : 1;\n';

function project() {
  return tempProject({
    "package.json": "{}",
    "mutest.config.json": JSON.stringify({
      targets: ["src"],
      testCommand: "node check.js",
      disable: ["*"],
      enable: ["expression/comparison"],
    }),
    "src/age.js": SOURCE,
    "src/größe.js": "\uFEFF/* 😀\u2028 */ exports.tall = (cm) => cm > 190;\n",
    "check.js": CHECK,
  });
}

test("three shards merged equal one whole run", async () => {
  const dir = project();
  const shards = [1, 2, 3].map((index) => `../shard-${index}.json`);
  for (const [place, file] of shards.entries())
    await mutest(dir, ["--shard", `${place + 1}/3`, "--json", file]);
  const whole = await mutestReport(dir, ["--min-score", "50%", "--no-cache"]);
  const merged = await mutestReport(dir, ["merge", ...shards.toReversed(), "--min-score", "50%"]);
  expect(whole.mutants.map(({ status }) => status)).toEqual(["Killed", "Survived", "Survived"]);
  expect(merged.report).toEqual(whole.report);
  expect(merged).toMatchObject({ exitCode: 1, stdout: whole.stdout });
});

test("a survivor is shown, applied, killed and retested, and the rest are accepted", async () => {
  const dir = project();
  const { mutants } = await mutestReport(dir);
  const [, baby, tall] = mutants.map(({ id }) => id);
  expect((await mutest(dir, ["apply", baby.slice(0, 8)])).exitCode).toBe(0);
  expect(readFileSync(join(dir, "src/age.js"), "utf8")).toBe(SOURCE.replace("< 2", "<= 2"));

  const stricter = `${CHECK}if (require("./src/age.js").baby(2)) process.exitCode = 1;\n`;
  writeFiles(dir, { "src/age.js": SOURCE, "check.js": stricter });
  expect((await mutest(dir, ["--only", baby])).stdout).toContain("(1 passed, 0 failed");
  expect((await mutest(dir, ["show", tall])).stdout).toContain(`${tall}  survived`);

  const retest = await mutestReport(dir, ["--survivors", "--write-blacklist", "../accepted"]);
  expect(retest.mutants.map(({ id }) => id)).toEqual([tall]);
  expect((await mutest(dir, ["--blacklist", "../accepted", "--min-score", "100%"])).exitCode).toBe(0);
});
