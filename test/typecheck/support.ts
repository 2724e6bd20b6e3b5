import { onTestFinished } from "vitest";
// The built one, since it starts a process from its own folder.
import { openTypeFilter } from "../../dist/src/mutants/types/filter.js";
import { readSource } from "../../src/model/source.ts";
import { tempProject } from "../support/project.ts";

export function tsconfig(compilerOptions = {}, rest = {}) {
  const shared = { strict: true, target: "es2022", lib: ["es5"], module: "preserve", types: [] };
  return JSON.stringify({ compilerOptions: { ...shared, ...compilerOptions }, ...rest });
}

/** A filter over a new project. `check` asks about replacing the first `from` in a file. */
export function filterFor(files) {
  const root = tempProject({ "tsconfig.json": tsconfig(), ...files });
  const sources = Object.keys(files)
    .filter((file) => !file.endsWith(".json") && !file.includes("node_modules"))
    .map((file) => readSource(root, file));
  const said = [];
  const log = {
    info: (message) => said.push(`info: ${message}`),
    warn: (message) => said.push(`warn: ${message}`),
    verbose() {},
    debug() {},
  };
  const filter = openTypeFilter(root, sources, log);
  onTestFinished(() => filter.close());

  function ask(file, from, replacement) {
    const start = sources.find((source) => source.file === file).text.indexOf(from);
    if (start < 0) throw new Error(`${file} has no ${from}`);
    return filter.check({ file, start, end: start + from.length, replacement });
  }
  const check = (...edit) => ask(...edit).then((error) => error?.message);
  return { root, filter, said, ask, check };
}
