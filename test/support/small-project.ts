import { mutestReport, tempProject } from "./project.ts";

/** A source with two mutants of its comparisons. `check` kills the first, and the second survives it. */
export const source = `exports.isAdult = (age) => age >= 18;
exports.shipsFree = (total) => total >= 50;
`;
export const check = (from) => `const { isAdult, shipsFree } = require(${JSON.stringify(from)});
require("node:test")("limits", () => require("node:assert").ok(isAdult(18) && shipsFree(100)));
`;
export const oneOfEach = ["Killed", "Survived"];

/** A CommonJS project with `source` in src/a.js, tested by node:test unless the scripts say otherwise. */
export function smallProject(scripts = {}, files = {}, fields = {}) {
  return tempProject({
    "package.json": JSON.stringify({
      name: "small",
      scripts: { test: "node --test test/*.test.js", ...scripts },
      ...fields,
    }),
    "src/a.js": source,
    "test/a.test.js": check("../src/a.js"),
    ...files,
  });
}

export const comparisonsOnly = [
  "--disable",
  "*",
  "--enable",
  "expression/comparison",
  "--no-typecheck",
  "-j1",
];

/** Tests the comparisons in src. `engines` are the ones that the run announced. */
export async function runComparisons(dir, args = [], options = {}) {
  const run = await mutestReport(dir, ["src", ...comparisonsOnly, ...args], options);
  const engines = Array.from(run.stderr.matchAll(/^Runner (\w+), engine (\w+)/gm), (match) =>
    match.slice(1).join(" "),
  );
  return { ...run, engines, statuses: run.mutants.map(({ status }) => status) };
}
