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
  expect(whole.mutants.map(({ status }) => status)).toEqual(["Killed", "NoCoverage", "NoCoverage"]);
  expect(merged.report).toEqual(whole.report);
  expect(merged).toMatchObject({ exitCode: 1, stdout: whole.stdout });
});

test("one survivor is applied and killed, the other accepted, and no verdict is forgotten", async () => {
  const dir = project();
  const { mutants } = await mutestReport(dir);
  const [adult, baby, tall] = mutants.map(({ id }) => id);
  expect((await mutest(dir, ["apply", baby.slice(0, 8)])).exitCode).toBe(0);
  expect(readFileSync(join(dir, "src/age.js"), "utf8")).toBe(SOURCE.replace("< 2", "<= 2"));

  const stricter = `${CHECK}if (require("./src/age.js").baby(2)) process.exitCode = 1;\n`;
  writeFiles(dir, { "src/age.js": SOURCE, "check.js": stricter });
  const retest = await mutest(dir, ["--survivors", "--write-blacklist", "accepted"]);
  expect(retest.stdout).toContain("(1 passed, 1 failed");
  expect(readFileSync(join(dir, "accepted"), "utf8").match(/^\w+/gm)).toEqual([tall]);
  expect((await mutest(dir, ["show", adult])).stdout).toContain(`${adult}  killed`);
});
