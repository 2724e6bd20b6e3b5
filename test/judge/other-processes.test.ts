// A test file that starts a process keeps its probes in the sources that no other process opens.
import { expect, test } from "vitest";
import { inBreadth } from "../support/breadth.ts";
import { tempProject } from "../support/project.ts";
import { annotatedVerdicts } from "../support/runners.ts";

const sources = {
  "src/own.js": `exports.fill = (list) => { // Killed
  list.push(1); // Killed
  list.sort(); // Survived
};
exports.empty = (list) => { // Survived
  list.pop(); // NoCoverage
};`,
  "src/both.js": `exports.here = (list) => { // Killed
  list.push(1); // Killed
};
exports.there = (list) => { // Killed
  list.push(2); // Killed: in the other process
  return list.length;
};`,
  "src/late.js": `exports.mark = (state) => { // Killed
  state.isDone = true; // Killed: only a process that starts with the mutant shows it
  return state;
};`,
};
const tests = `
const node = (code) => String(execFileSync(process.execPath, ["-p", code], { env: { NO_COLOR: "1" } })).trim();
it("fills", () => { const list = []; own.fill(list); both.here(list); assert.equal(list.length, 2); });
it("asks", () => assert.equal(node("require('./src/both.js').there([])"), "1"));
it("marks", () => assert.ok(late.mark({}).isDone || node("require('./src/late.js').mark({}).isDone") === "true"));`;
const modules = {
  "{ execFileSync }": "node:child_process",
  assert: "node:assert",
  own: "../src/own.js",
  both: "../src/both.js",
  late: "../src/late.js",
};
const loading = (line) =>
  Object.entries(modules)
    .map(([name, from]) => line(name, JSON.stringify(from)))
    .join("\n");
const required = loading((name, from) => `const ${name} = require(${from});`);

test.each(
  inBreadth(
    [
      ["vitest run --globals", "mjs", loading((name, from) => `import ${name} from ${from};`)],
      ["jest", "js", required],
      ["mocha", "js", required],
      ["node --test test/a.test.js", "js", `const { it } = require("node:test");\n${required}`],
    ],
    ["vitest run --globals", "jest"],
  ),
)(
  "with `%s`, only a source that another process opens meets every mutant",
  async (script, extension, head) => {
    const dir = tempProject({
      "package.json": JSON.stringify({ scripts: { test: script }, jest: { transform: {} } }),
      [`test/a.test.${extension}`]: head + tests,
      ...sources,
    });
    const run = await annotatedVerdicts(dir, ["src"]);
    expect([run.stderr, run.actual]).toEqual([expect.stringContaining("engine warm"), run.expected]);
  },
);
