import { applyMutant } from "../../src/model/mutant.ts";
import { collectMutants } from "../../src/mutants/collect/collect.ts";
import { silentLog } from "../../src/util/log.ts";
import { tempProject, writeFiles } from "../support/project.ts";

export function optionsOf(overrides = {}) {
  const lists = {
    targets: [],
    mutators: [],
    enable: [],
    disable: [],
    blacklist: [],
    only: [],
    disableFilter: [],
  };
  return { ...lists, ...overrides };
}

/** Collects from one file. `results` are the mutated texts. */
export function collect(text, { file = "a.ts", lines, root = tempProject(), ...options } = {}) {
  writeFiles(root, { [file]: text });
  const warnings = [];
  const log = { ...silentLog, warn: (message) => warnings.push(message) };
  const collection = collectMutants(root, [{ file, lines }], optionsOf({ cwd: root, ...options }), log);
  const results = collection.mutants.map((mutant) => applyMutant(collection.sources[0].text, mutant));
  return { ...collection, results, warnings, checksums: collection.mutants.map(({ checksum }) => checksum) };
}

export const only = (...names) => ({ disable: ["*"], enable: names });
export const everything = { enable: ["*"], disableFilter: ["*"] };
