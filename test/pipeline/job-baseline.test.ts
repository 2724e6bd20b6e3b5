import { expect, test } from "vitest";
import { mutest, mutestReport, tempProject } from "../support/project.ts";
import { runners } from "../support/runners.ts";
import { comparisonsOnly } from "../support/small-project.ts";

const testFile = (head, body) => `import assert from "node:assert";
import { it } from "./kit.ts";
${head}
it("holds", async () => { ${body} });
`;

/** Each limit is checked by one test file, which gets at it in a way of its own. */
const files = {
  "src/limits.js": ["direct", "indirect", "computed", "child", "nobody"]
    .map((name) => `exports.${name} = (n) => n >= 1;\n`)
    .join(""),
  "src/package.json": `{ "type": "commonjs" }`,
  "test/setup.ts": "",
  "test/helper.ts": `import limits from "../src/limits.js";\nexport const { indirect } = limits;\n`,
  "test/direct.test.ts": testFile(`import limits from "../src/limits.js";`, "assert.ok(limits.direct(1));"),
  "test/indirect.test.ts": testFile(`import { indirect } from "./helper.ts";`, "assert.ok(indirect(1));"),
  "test/computed.test.ts": testFile(
    `const path = ["..", "src", "limits.js"].join("/");`,
    "assert.ok((await import(path)).default.computed(1));",
  ),
  "test/child.test.ts": testFile(
    `import { execFileSync } from "node:child_process";`,
    `execFileSync(process.execPath, ["-e", "assert.ok(require(process.argv[1]).child(1))", ["." , "src", "limits"].join("/")]);`,
  ),
  "test/unrelated.test.ts": testFile("", `assert.fail("This file must not run.");`),
};
const args = ["src/limits.js", ...comparisonsOnly, "--no-cache"];

test.each(["vitest", "jest", "node"])(
  "%s runs only the test files that may reach a target",
  async (runner) => {
    const dir = tempProject({ ...runners[runner], ...files });
    const { mutants, stderr } = await mutestReport(dir, args);
    expect(stderr).toContain(`Runner ${runner}, engine warm`);
    expect(stderr).toContain("The baseline left out 1 of 5 test files");
    expect(mutants.map(({ status }) => status)).toEqual(["Killed", "Killed", "Killed", "Killed", "Survived"]);
  },
);

test("--full-baseline runs them all", async () => {
  const { exitCode, stderr } = await mutest(tempProject({ ...runners.node, ...files }), [
    ...args,
    "--full-baseline",
  ]);
  expect([exitCode, stderr]).toEqual([3, expect.stringContaining("This file must not run.")]);
});
