import { withDefaults } from "../../src/config/resolve.ts";
import { applyMutant } from "../../src/model/mutant.ts";
import { collectMutants } from "../../src/mutants/collect/collect.ts";
import { silentLog } from "../../src/util/log.ts";
import { tempProject, writeFiles } from "../support/project.ts";

export const optionsOf = (overrides = {}) => withDefaults(overrides);

/** Collects from one file. `results` are the mutated texts. */
export function collect(text, { file = "a.ts", lines, root = tempProject(), ...options } = {}) {
  writeFiles(root, { [file]: text });
  const warnings = [];
  const log = { ...silentLog, warn: (message) => warnings.push(message) };
  const collection = collectMutants(root, [{ file, lines }], optionsOf({ cwd: root, ...options }), log);
  const results = collection.mutants.map((mutant) => applyMutant(collection.sources[0].text, mutant));
  return { ...collection, results, warnings, checksums: collection.mutants.map(({ checksum }) => checksum) };
}

/** For a test that compares two collections, or looks for what one lacks, and so would pass on empty ones. */
export function collectSome(text, options) {
  const found = collect(text, options);
  if (found.mutants.length === 0) throw new Error(`No mutants in: ${text}`);
  return found;
}

export const only = (...names) => ({ disable: ["*"], enable: names });
export const everything = { enable: ["*"], disableFilter: ["*"] };
