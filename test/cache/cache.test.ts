import { appendFileSync, cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { broadTest } from "../support/breadth.ts";
import { mutest, mutestReport, tempProject, writeFiles } from "../support/project.ts";
import { runners, statementsOnly } from "../support/runners.ts";

const cached = ["src", ...statementsOnly.filter((flag) => flag !== "--no-cache"), "-j", "1"];
const header = `import { expect, test } from "vitest";\n`;
const pushes = (name, numbers) =>
  `import { seed } from "./seed.ts";\nexport function ${name}() {\n  const list = seed();\n` +
  `${numbers.map((number) => `  list.push(${number});\n`).join("")}  return list;\n}\n`;
const checks = (name, imports, numbers) =>
  `${header}import { ${name} } from "../src/${name}.ts";\n${imports}\n` +
  `test("${name} has its numbers", () => expect(${name}()).toEqual(expect.arrayContaining(${numbers})));\n`;

const config = (also) => `export default { define: { ALSO: "${also}" } };`;

/** Each mutant removes one push. It is killed when a test wants that number, and the list has no other. */
const project = () =>
  tempProject({
    "package.json": runners.vitest["package.json"],
    "vitest.config.js": config("[]"),
    "src/a.ts": pushes("a", [1, 2, 3, 7]),
    "src/b.ts": pushes("b", [4, 5, 6]),
    "src/seed.ts": "export const seed = (): number[] => [];",
    "test/a.test.ts": checks("a", `import { wanted } from "./helper.ts";`, "wanted"),
    "test/helper.ts": "export const wanted = [1, 7];",
    "test/b.test.ts": checks(
      "b",
      `import { readFileSync } from "node:fs";`,
      `[...JSON.parse(readFileSync("test/wanted.json", "utf8")), ...JSON.parse(process.env.WANTED), ...ALSO]`,
    ),
    "test/wanted.json": "[]",
  });

/** In turn: the files to write, the value of WANTED, the numbers whose removal is then killed, the verdicts reused. */
const edits = [
  [{}, "[]", [1, 7], 0],
  [{ "test/helper.ts": "export const wanted = [1, 2, 7];" }, "[]", [1, 2, 7], 3],
  [{ "test/wanted.json": "[4]" }, "[]", [1, 2, 7, 4], 4],
  [{ "test/more.test.ts": checks("a", "", "[3]") }, "[6]", [1, 2, 3, 7, 4, 6], 3],
  [{ "src/a.ts": pushes("a", [1, 1, 2, 3, 7]) }, "[6]", [2, 3, 7, 4, 6], 3],
  [{ "src/seed.ts": "export const seed = (): number[] => [7];" }, "[6]", [2, 3, 4, 6], 0],
  [{ "vitest.config.js": config("[5]") }, "[6]", [2, 3, 4, 5, 6], 0],
];

const statuses = ({ mutants }) => mutants.map(({ status }) => status);
const reused = ({ stderr }) => Number(/(\d+) of the verdicts came from the cache/.exec(stderr)?.[1] ?? 0);
const cacheIn = (root) => join(root, ".mutest/cache/verdicts");

test("an edit reopens just the verdicts that it may change, and another checkout needs no test run", async () => {
  const dir = project();
  let last;
  for (const [files, WANTED, killed, count] of edits) {
    writeFiles(dir, files);
    last = await mutestReport(dir, cached, { env: { WANTED } });
    const truth = last.mutants.map(({ original }) =>
      killed.includes(Number(/\d/.exec(original))) ? "Killed" : "Survived",
    );
    expect([statuses(last), reused(last)], Object.keys(files).join()).toEqual([truth, count]);
  }

  expect(readFileSync(cacheIn(dir), "utf8")).not.toContain(`${dirname(dirname(dir))}/`);
  const elsewhere = join(dirname(dir), "elsewhere");
  cpSync(dir, elsewhere, { recursive: true });
  appendFileSync(cacheIn(elsewhere), "half a li");
  const again = await mutestReport(elsewhere, cached, { env: { WANTED: "[6]" } });
  expect(again.stderr).not.toMatch(/Runner|set aside/);
  expect([reused(again), again.report.files]).toEqual([8, last.report.files]);
});

test("a killed run resumes, damage is set aside, and the verdicts of a command hold only while no file changes", async () => {
  const dir = tempProject({
    "package.json": "{}",
    "src/list.cjs": "const list = [];\nlist.push(1);\nlist.push(2);\nlist.push(3);\nexports.list = list;\n",
    "check.cjs": `process.exit(require("./src/list.cjs").list.includes(1) ? 0 : 1);`,
  });
  const args = [...cached, "--test-command", "node check.cjs", "--format", "classic"];
  const doomed = mutest(dir, args);
  doomed.stdout.once("data", () => doomed.kill("SIGKILL"));
  expect((await doomed).signal).toBe("SIGKILL");

  const resumed = await mutestReport(dir, args);
  expect(reused(resumed)).toBeGreaterThan(0);
  expect(statuses(resumed)).toEqual(["Killed", "Survived", "Survived", "Killed"]);

  writeFileSync(cacheIn(dir), readFileSync(cacheIn(dir), "utf8").replace('"survived"', '"killed"'));
  const mended = await mutestReport(dir, args);
  expect(mended.stderr).toMatch(/line \d+ is damaged.*set aside/);
  expect(existsSync(`${cacheIn(dir)}.damaged`)).toBe(true);
  expect([reused(mended), statuses(mended)]).toEqual([0, statuses(resumed)]);

  writeFiles(dir, { "notes.txt": "any file may matter to a command" });
  expect(reused(await mutest(dir, args))).toBe(0);
});

broadTest("a timeout is tested again when there is more memory", async () => {
  const dir = tempProject({
    "package.json": "{}",
    "src/size.mjs": "let size = 200e6;\nsize = 0;\nexport { size };\n",
    "check.mjs": `import { size } from "./src/size.mjs";
      const held = Buffer.alloc(size, 1);
      setTimeout(() => held, size && (process.env.TIGHT ? 60_000 : 0));`,
  });
  const args = [...cached, "--test-command", "node check.mjs", "--exec-timeout", "100", "--max-memory"];
  const tight = () => mutestReport(dir, [...args, "100"], { env: { TIGHT: "1" } });
  expect(statuses(await tight())).toEqual(["Timeout"]);
  expect(reused(await tight())).toBe(1);
  expect(statuses(await mutestReport(dir, [...args, "1000"]))).toEqual(["Survived"]);
});

test("--exec and --no-cache leave no cache", async () => {
  const dir = tempProject({ "package.json": "{}", "src/a.js": "globalThis.a = 1;\n" });
  await mutestReport(dir, [...cached, "--exec", "exit 0"]);
  await mutestReport(dir, [...cached, "--test-command", "exit 0", "--no-cache"]);
  expect(existsSync(join(dir, ".mutest/cache"))).toBe(false);
});

broadTest("a file saved while mutest starts reopens only the verdicts that depend on it", async () => {
  const dir = project();
  // The cache does not look into node_modules, so the order itself reopens nothing.
  writeFiles(dirname(dir), { "orders/node_modules/file-to-save": "" });
  const order = join(dirname(dir), "orders/node_modules/file-to-save");
  // It stands for the user's editor, so it is a process that mutest does not watch.
  const editor = `execFileSync(process.execPath, ["-e", "fs.appendFileSync(process.env.FILE, ' ')"], { env: { FILE: path } })`;
  const saving =
    `import { execFileSync } from "node:child_process";\nimport { readFileSync } from "node:fs";\n` +
    `const path = readFileSync(${JSON.stringify(order)}, "utf8");\nif (path) ${editor};\n`;
  const before = { "vitest.config.js": saving + config("[]"), "test/wanted.json": "[]" };
  const counts = [];
  for (const file of ["run.log", "run.log", "test/wanted.json", "", "new.txt"]) {
    writeFiles(dir, { ...before, "run.log": `Run ${counts.length}` });
    writeFileSync(order, file && join(dir, file));
    counts.push(
      reused(await mutestReport(dir, [...cached, "--allow-write", "."], { env: { WANTED: "[]" } })),
    );
  }
  expect(counts).toEqual([0, 7, 4, 4, 0]);
});
