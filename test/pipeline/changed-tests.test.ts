import { expect, test } from "vitest";
import { initRepo } from "../support/git.ts";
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
