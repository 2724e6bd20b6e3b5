import { expect, test } from "vitest";
import { broadTest, inBreadth } from "../support/breadth.ts";
import { mutest, mutestReport, tempProject, writeFiles } from "../support/project.ts";
import { runners } from "../support/runners.ts";
import {
  check,
  comparisonsOnly,
  oneOfEach,
  runComparisons,
  smallProject,
  source,
} from "../support/small-project.ts";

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

test.each(inBreadth(["vitest", "jest", "node"], ["jest"]))(
  "%s runs only the test files that may reach a target",
  async (runner) => {
    const dir = tempProject({ ...runners[runner], ...files });
    const { mutants, stderr } = await mutestReport(dir, args);
    expect(stderr).toContain(`Runner ${runner}, engine warm`);
    expect(stderr).toContain("The baseline left out 1 of 5 test files");
    expect(mutants.map(({ status }) => status)).toEqual(["Killed", "Killed", "Killed", "Killed", "Survived"]);
  },
);

broadTest("--full-baseline runs them all", async () => {
  const { exitCode, stderr } = await mutest(tempProject({ ...runners.node, ...files }), [
    ...args,
    "--full-baseline",
  ]);
  expect([exitCode, stderr]).toEqual([3, expect.stringContaining("This file must not run.")]);
});

broadTest("a test file is run again only when something that it uses has changed", async () => {
  const calling = (call) => `const a = require("../src/a.js");
require("node:test")("calls", () => require("node:assert").ok(a.${call}));
`;
  const dir = smallProject(
    {},
    { "test/a.test.js": calling("isAdult(18)"), "test/b.test.js": calling("shipsFree(100)") },
  );
  async function after(changes, target = "src") {
    writeFiles(dir, changes);
    const { mutants, stderr } = await mutestReport(dir, [target, ...comparisonsOnly]);
    return [Number(/the cache knows (\d+)/.exec(stderr)?.[1] ?? 0), ...mutants.map(({ status }) => status)];
  }

  expect(await after({})).toEqual([0, "Killed", "Survived"]);
  expect(await after({ "test/b.test.js": calling("shipsFree(50)") })).toEqual([1, "Killed", "Killed"]);
  // Only b.test.js calls the edited function.
  const edited = source.replace(">= 50", ">= 40");
  expect(await after({ "src/a.js": edited }, "src/a.js:2")).toEqual([1, "Survived"]);
  // Now it calls the other function too, and an edit outside any function concerns both.
  expect(
    await after({ "src/a.js": edited.replace(">= 40", ">= 40 && exports.isAdult(19)") }, "src/a.js:1"),
  ).toEqual([0, "Killed"]);
  expect(await after({ "src/a.js": `${edited}exports.more = 1;\n` }, "src/a.js:2")).toEqual([0, "Survived"]);
});

/** Neither test loads a source. Each has a program that is not Node look at a file. */
const grepping = (text, file) => `const { execFileSync } = require("node:child_process");
require("node:test")("greps", () => execFileSync("grep", ["-q", "${text}", "${file}"]));
`;

test.runIf(process.platform === "linux")("a process reaches only the sources that it opens", async () => {
  const dir = smallProject(
    {},
    {
      "src/b.js": "exports.isLong = (text) => text.length >= 80;\n",
      "test/a.test.js": grepping("exports.isAdult", "src/a.js"),
      "test/b.test.js": grepping("yes", "note.txt"),
      "note.txt": "yes",
    },
  );
  async function after(changes, target) {
    writeFiles(dir, changes);
    const { mutants, stderr } = await mutestReport(dir, [target, ...comparisonsOnly]);
    return [Number(/the cache knows (\d+)/.exec(stderr)?.[1] ?? 0), ...mutants.map(({ status }) => status)];
  }

  expect(await after({}, "src")).toEqual([0, "Survived", "Survived", "NoCoverage"]);
  // Only a.test.js may have read src/a.js.
  expect(await after({ "src/a.js": `${source}\n` }, "src/a.js:1")).toEqual([1, "Survived"]);
  expect(await after({ "src/b.js": "exports.isLong = (n) => n >= 8;\n" }, "src/b.js")).toEqual([
    1,
    "NoCoverage",
  ]);
  // Any other file may have told them what to read.
  const reading = { "test/b.test.js": grepping("isLong", "src/b.js") };
  expect(await after(reading, "src/b.js")).toEqual([0, "Survived"]);
});

test("a test file that the cache knows still meets a mutant that drops an import", async () => {
  const edited = (limit) => `import { mark } from "./mark.ts";
export function marked(n: number): void {
  if (n >= ${limit}) mark();
}
`;
  const dir = tempProject({
    ...runners.vitest,
    "test/setup.ts": "",
    "src/mark.ts": "globalThis.isLoaded = true;\nexport const mark = (): void => {};\n",
    "test/a.test.ts": testFile(`import "../src/marked.ts";`, "assert.ok(globalThis.isLoaded);"),
  });
  const job = ["src/marked.ts", "--disable", "*", "--enable", "function/body", "--no-typecheck", "-j1"];
  for (const limit of [1, 2]) {
    writeFiles(dir, { "src/marked.ts": edited(limit) });
    const { mutants, stderr } = await mutestReport(dir, job);
    expect([stderr.includes("the cache knows 1"), mutants[0].status]).toEqual([limit === 2, "Killed"]);
  }
});

test("a test file reaches a target through an import with a space in its path", async () => {
  const dir = smallProject(
    {},
    {
      "test/my helpers/a.js": 'module.exports = require("../../src/a.js");',
      "test/a.test.js": check("./my helpers/a.js"),
    },
  );
  expect((await runComparisons(dir)).statuses).toEqual(oneOfEach);
});
