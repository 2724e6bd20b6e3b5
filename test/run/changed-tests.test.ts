import { expect, test } from "vitest";
import { git, initRepo } from "../support/git.ts";
import { mutestReport, tempProject, writeFiles } from "../support/project.ts";
import { runners, statementsOnly } from "../support/runners.ts";

const source = (name) => `export function ${name}(list) {\n  list.push(1);\n  return list;\n}\n`;
const check = (name, wanted) => `import { expect, test } from "vitest";
import { ${name} } from "./${name}.js";
import cases from "./${name}.json";
test("${name}", () => expect(${name}([])).toEqual(expect.arrayContaining(${wanted})));`;

test("--since retests the code that a changed test, or its data, reaches", async () => {
  const dir = tempProject({ "package.json": runners.vitest["package.json"] });
  for (const name of ["a", "b", "c"]) {
    writeFiles(dir, {
      [`src/${name}.js`]: source(name),
      [`src/${name}.test.js`]: check(name, "cases"),
      [`src/${name}.json`]: "[]",
    });
  }
  initRepo(dir);

  writeFiles(dir, { "src/a.test.js": check("a", "[1]"), "src/c.json": "[ ]" });

  const { mutants } = await mutestReport(dir, [...statementsOnly, "--since", "HEAD"]);
  expect(mutants.map(({ file, status }) => [file, status])).toEqual([
    ["src/a.js", "Killed"],
    ["src/c.js", "Survived"],
  ]);
});

test("--since fails the gate when the only test that killed a mutant is deleted", async () => {
  const testOf = (age) => `import assert from "node:assert";
import { test } from "node:test";
import { isAdult } from "../src/age.js";
test("${age}", () => assert(isAdult(${age})));`;
  const dir = tempProject({
    "package.json": JSON.stringify({ type: "module", scripts: { test: "node --test" } }),
    "src/age.js": "export const isAdult = (age) => age >= 18;\n",
    "test/age.test.js": testOf(30),
    "test/edge.test.js": testOf(18),
  });
  git(initRepo(dir), "rm", "test/edge.test.js");

  const flags = ["-j", "1", "--min-score", "100%", "--disable", "*", "--enable", "expression/comparison"];
  const { mutants, exitCode, stderr } = await mutestReport(dir, [...flags, "--since", "main"]);
  expect(mutants).toMatchObject([{ replacement: "age > 18", status: "Survived" }]);
  expect(exitCode).toBe(1);
  expect(stderr).toContain("test/edge.test.js was deleted or renamed, so --since tests all mutants");
});
