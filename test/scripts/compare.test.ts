import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { compareEngines } from "../../scripts/compare/compare.ts";
import { broadTest } from "../support/breadth.ts";
import { tempProject, userEnv, writeFiles } from "../support/project.ts";

const files = {
  "package.json": JSON.stringify({ type: "module", scripts: { test: "vitest run" } }),
  "src/flags.ts": "export const checked = () => true;\nexport const unchecked = () => true;\n",
  "src/flags.test.ts": `import { expect, test } from "vitest";
    import { checked, unchecked } from "./flags.ts";
    test("flags", () => expect([checked(), unchecked()][0]).toBe(true));`,
};
const args = ["--disable", "*", "--enable", "literal/boolean", "-j", "1"];

broadTest("finds agreement, and asks swap nothing twice", async () => {
  const cwd = tempProject(files);
  const options = { args, env: userEnv(), answersDir: join(dirname(cwd), "answers") };
  const first = await compareEngines(cwd, options);
  expect(first.compared.map(({ status }) => status)).toEqual(["killed", "survived"]);
  expect(first).toMatchObject({ reused: 0, disagreements: [] });
  expect(await compareEngines(cwd, options)).toMatchObject({ reused: 2, disagreements: [] });
});

test("lists a mutant whose verdict changes between the runs", async () => {
  const cwd = tempProject(files);
  const stricter = { "src/flags.test.ts": files["src/flags.test.ts"].replace("[0]", ".every(Boolean)") };
  const onProgress = () => writeFiles(cwd, stricter);
  const { disagreements } = await compareEngines(cwd, { args, env: userEnv(), onProgress });
  expect(disagreements).toMatchObject([
    { warm: { status: "survived", location: { start: { line: 2 } } }, swap: { status: "killed" } },
  ]);
});

test("fails when the warm engine is not used", async () => {
  const cwd = tempProject({
    ...files,
    "package.json": JSON.stringify({ scripts: { test: "node --version" } }),
  });
  await expect(compareEngines(cwd, { args, env: userEnv() })).rejects.toThrow(/^The warm run /);
});
