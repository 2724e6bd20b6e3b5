import { appendFileSync, cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mutest, mutestReport, tempProject, writeFiles } from "../support/project.ts";
import { runners, statementsOnly } from "../support/runners.ts";

const cached = ["src", ...statementsOnly.filter((flag) => flag !== "--no-cache")];
const header = `import { expect, test } from "vitest";\n`;
const pushes = (name, numbers) =>
  `import { seed } from "./seed.ts";\nexport function ${name}() {\n  const list = seed();\n` +
  `${numbers.map((number) => `  list.push(${number});\n`).join("")}  return list;\n}\n`;
const checks = (name, imports, numbers) =>
  `${header}import { ${name} } from "../src/${name}.ts";\n${imports}\n` +
  `test("${name} has its numbers", () => expect(${name}()).toEqual(expect.arrayContaining(${numbers})));\n`;

/** Two versions of each thing that a verdict depends on. The tests pass with any mix, and each choice changes a verdict. */
const versions = {
  "src/a.ts": [pushes("a", [1, 2, 3, 7]), pushes("a", [1, 1, 2, 3, 7])],
  "src/seed.ts": ["export const seed = (): number[] => [];", "export const seed = (): number[] => [7];"],
  "test/helper.ts": ["export const wanted = [1, 7];", "export const wanted = [1, 2, 7];"],
  "test/wanted.json": ["[]", "[4]"],
  "test/more.test.ts": [undefined, checks("a", "", "[3]")],
  "vitest.config.js": [4, 5].map(
    (also) => `export default { define: { ALSO: "${also === 5 ? "[5]" : "[]"}" } };`,
  ),
  WANTED: ["[]", "[6]"],
};

const base = {
  "package.json": runners.vitest["package.json"],
  "src/b.ts": pushes("b", [4, 5, 6]),
  "test/a.test.ts": checks("a", `import { wanted } from "./helper.ts";`, "wanted"),
  "test/b.test.ts": checks(
    "b",
    `import { readFileSync } from "node:fs";`,
    `[...JSON.parse(readFileSync("test/wanted.json", "utf8")), ...JSON.parse(process.env.WANTED), ...ALSO]`,
  ),
};

function choose(dir, env, name, version) {
  const content = versions[name][version];
  if (name === "WANTED") env.WANTED = content;
  else if (content === undefined) rmSync(join(dir, name), { force: true });
  else writeFiles(dir, { [name]: content });
}

function project() {
  const [dir, env] = [tempProject(base), {}];
  for (const name in versions) choose(dir, env, name, 0);
  return { dir, env };
}

const verdicts = ({ mutants }) => mutants.map(({ id, original, status }) => `${id} ${original} ${status}`);
const reused = ({ stderr }) => Number(/(\d+) of the verdicts came from the cache/.exec(stderr)?.[1] ?? 0);

test("after any edit, the cached run equals a run without the cache", async () => {
  const { dir, env } = project();
  const names = Object.keys(versions);
  const [edits] = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), {
    seed: 20_26,
    numRuns: 1,
  });
  let before = verdicts(await mutestReport(dir, cached, { env }));
  const counts = [];
  for (const name of edits) {
    choose(dir, env, name, 1);
    const run = await mutestReport(dir, cached, { env });
    const truth = verdicts(await mutestReport(dir, [...cached, "--no-cache", "-j", "1"], { env }));
    expect(verdicts(run), name).toEqual(truth);
    expect(truth, name).not.toEqual(before);
    counts.push([name, reused(run)]);
    before = truth;
  }
  // An edit reopens only what its tests decided.
  expect(Object.fromEntries(counts)).toMatchObject({
    "src/a.ts": 3,
    "test/helper.ts": expect.toSatisfy((n) => n >= 3),
    "vitest.config.js": 0,
  });
});

test("the cache serves another checkout without a test run, and survives damage", async () => {
  const { dir, env } = project();
  const first = await mutestReport(dir, cached, { env });
  const file = (root) => join(root, ".mutest/cache/verdicts");
  expect(readFileSync(file(dir), "utf8")).not.toMatch(new RegExp(`${dirname(dirname(dir))}/`));

  const elsewhere = join(dirname(dir), "elsewhere");
  cpSync(dir, elsewhere, { recursive: true });
  appendFileSync(file(elsewhere), "half a li");
  const second = await mutestReport(elsewhere, cached, { env });
  expect(second.stderr).not.toMatch(/Runner|set aside/);
  expect(reused(second)).toBe(7);
  expect(second.report.files).toEqual(first.report.files);

  writeFileSync(file(elsewhere), readFileSync(file(elsewhere), "utf8").replace('"survived"', '"killed"'));
  const third = await mutestReport(elsewhere, cached, { env });
  expect(third.stderr).toMatch(/line \d+ is damaged.*set aside/);
  expect(existsSync(`${file(elsewhere)}.damaged`)).toBe(true);
  expect([reused(third), verdicts(third)]).toEqual([0, verdicts(first)]);
});

test("a killed run resumes, and the verdicts of a command hold only while no file changes", async () => {
  const dir = tempProject({
    "package.json": "{}",
    "src/list.cjs": "const list = [];\nlist.push(1);\nlist.push(2);\nlist.push(3);\nexports.list = list;\n",
    "check.cjs": `process.exit(require("./src/list.cjs").list.includes(1) ? 0 : 1);`,
  });
  const args = [...cached, "--test-command", "node check.cjs", "-j", "1", "--format", "classic"];
  const doomed = mutest(dir, args);
  doomed.stdout.once("data", () => doomed.kill("SIGKILL"));
  expect((await doomed).signal).toBe("SIGKILL");

  const resumed = await mutestReport(dir, args);
  expect(reused(resumed)).toBeGreaterThan(0);
  expect(resumed.mutants.map(({ status }) => status)).toEqual(["Killed", "Survived", "Survived", "Killed"]);

  writeFiles(dir, { "notes.txt": "any file may matter to a command" });
  expect(reused(await mutest(dir, args))).toBe(0);
});

test("--exec and --no-cache leave no cache", async () => {
  const dir = tempProject({ "package.json": "{}", "src/a.js": "globalThis.a = 1;\n" });
  await mutestReport(dir, [...cached, "--exec", "exit 0"]);
  await mutestReport(dir, [...cached, "--test-command", "exit 0", "--no-cache"]);
  expect(existsSync(join(dir, ".mutest/cache"))).toBe(false);
});
