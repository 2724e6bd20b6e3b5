import { builtinMutators } from "../../mutators/index.ts";
import { mutateSource } from "../../src/mutants/collect/mutate-source.ts";
import { silentLog } from "../../src/util/log.ts";

export const sourceOf = (text, file = "src/a.tsx") => ({ file, text, encoding: "utf8" });

/** The real mutants of a source, from every mutator or from one. They have no verdict yet. */
export function mutantsOf(source, only) {
  const mutators = builtinMutators.filter(({ name }) => !only || name === only);
  const rules = {
    mutators,
    names: [],
    filters: [],
    blacklisted: new Map(),
    options: { mutators: [] },
    log: silentLog,
  };
  return mutateSource(source, undefined, rules).map(({ mutant }) => mutant);
}

/** A run on one source. A comment such as `// survived` or `// survived literal/` gives the verdicts of its line. */
export function runOn(text, file) {
  const source = sourceOf(text, file);
  const lines = text.split("\n");
  const mutants = mutantsOf(source).map((mutant) => {
    const [, status, prefix = ""] =
      /\/\/ (survived|no-coverage)(?: (\S+))?/.exec(lines[mutant.location.start.line - 1]) ?? [];
    return { ...mutant, status: status && mutant.mutator.startsWith(prefix) ? status : "killed" };
  });
  return { sources: [source], mutants };
}
