import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { fixture, mutest, writeFiles } from "../support/project.ts";
import { check, comparisonsOnly, smallProject } from "../support/small-project.ts";
import { saving, startWatching } from "../support/watching.ts";

const atTheBoundary = `
test("exactly 50 ships free", () => {
  expect(shippingCost({ total: 50, express: false })).toMatchInlineSnapshot(\`0\`);
});
`;

test("watch mode shows gaps as they close and open, waits out errors, and leaves nothing behind", async () => {
  const dir = fixture("demo");
  const [source, tests] = ["src/shipping.ts", "src/shipping.test.ts"].map((file) => join(dir, file));
  const [code, weakTests] = [source, tests].map((path) => readFileSync(path, "utf8"));
  const tmp = join(dirname(dir), "tmp");
  mkdirSync(tmp);
  const { child, round } = startWatching(dir, ["-j1", "--no-cache"], { env: { TMPDIR: tmp } });
  expect((await round()).stdout).toContain("from 2 undetected mutants");

  // An editor's swap file is not named, and costs no worker.
  writeFileSync(join(dir, "src/.shipping.ts.swp"), "");
  saving.byRename(tests, weakTests + atTheBoundary);
  const closing = await round();
  expect(closing.stdout).toMatch(
    /^── [\d:]+ src\/shipping\.test\.ts ─+\nclosed src\/shipping\.ts:7:7 .*order\.total > 50/m,
  );
  expect(closing.stdout).toMatch(/Score 91\.6% \(was 83\.3%\): 1 closed; 1 undetected\./);
  expect(closing.stderr).toContain("A worker goes on from the last round.");

  appendFileSync(source, "export const broken = (");
  expect((await round()).stdout).toMatch(/src\/shipping\.ts: Syntax error at line 16/);

  saving.twice(source, `${code}export const isHeavy = (kg: number) => kg > 20;\n`);
  const opening = await round();
  expect(opening.stdout).toMatch(/^new +\d+ undetected mutants:\n\nsrc\/shipping\.ts:16:/m);
  expect(opening.stderr).toContain("A worker goes on from the last round.");

  saving.inPlace(tests, weakTests.replace("toBe(15)", "toBe(16)"));
  expect((await round()).stdout).toMatch(/error: The tests fail without any mutant[^]*express costs more/);

  saving.inPlace(tests, weakTests);
  saving.inPlace(source, code);
  expect((await round()).stdout).toMatch(/Score 83\.3% \(was [\d.]+%\): 1 new, \d+ gone; 2 undetected\./);

  child.kill("SIGINT");
  expect((await child).exitCode).toBe(130);
  expect(existsSync(join(dir, ".mutest/cache"))).toBe(false);
  expect(readdirSync(tmp).filter((name) => name.startsWith("mutest-"))).toEqual([]);
});

test("a save cancels the round, on the swap engine too, and a saved config is read again", async () => {
  const dir = smallProject();
  const marker = join(dirname(dir), "started");
  const waitsForEver = `require("node:fs").writeFileSync(${JSON.stringify(marker)}, ""); setInterval(() => {}, 1000);`;
  writeFiles(dir, { "test/a.test.js": waitsForEver });
  const { round, verdicts } = startWatching(dir, [
    ...comparisonsOnly,
    "--engine",
    "swap",
    "--allow-write",
    marker,
  ]);
  await expect.poll(() => existsSync(marker), { timeout: 100_000 }).toBe(true);

  writeFiles(dir, { "test/a.test.js": check("../src/a.js") });
  await round();
  expect(Object.values(verdicts())).toEqual(["Killed", "Survived"]);

  writeFiles(dir, { "mutest.config.json": "{ oops" });
  expect((await round()).stdout).toContain("error: The config mutest.config.json could not be read");

  writeFiles(dir, { "mutest.config.json": JSON.stringify({ targets: ["src/a.js:1"] }) });
  expect((await round()).stdout).toContain("Score 100.0% (was 50.0%): 1 gone; 0 undetected.");
});

test.each([
  [["--in-place"], "--watch cannot go with --in-place: mutants would be written into the files"],
  [["--format", "classic"], "--watch cannot go with --format classic"],
  [["--json", "-"], "--watch cannot go with a report on standard output"],
  [["nowhere.js"], "matches no source file"],
])("--watch refuses %s", async (args, message) => {
  expect(await mutest(smallProject(), ["--watch", ...args])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(message),
  });
});
