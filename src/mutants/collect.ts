import { basename } from "node:path";
import type { Log } from "../log.ts";
import type { Options } from "../options.ts";
import type { FileProblem, MutantResult } from "../result.ts";
import type { Target } from "../targets/target.ts";
import { readBlacklist } from "./blacklist.ts";
import { findCandidates } from "./candidates.ts";
import { addChecksums } from "./checksum.ts";
import { groupByResult } from "./duplicates.ts";
import { loadSource } from "./load.ts";
import type { Mutant } from "./mutant.ts";
import { isInFunctionMatching } from "./names.ts";
import { parseSource } from "./parse.ts";
import { positionsIn } from "./positions.ts";
import { selectMutators } from "./select-mutators.ts";
import type { Source } from "./source.ts";
import { tokenize } from "./tokens.ts";

export interface Collection {
  sources: Source[];
  mutants: Mutant[];
  ignored: MutantResult[];
  problems: FileProblem[];
}

/** The mutants of the targets, in the targets' order and then by position. */
export function collectMutants(root: string, targets: Target[], options: Options, log: Log): Collection {
  const mutators = selectMutators(options);
  const blacklisted = new Map(
    options.blacklist.flatMap((path) => [...readBlacklist(path)].map((sum) => [sum, path])),
  );
  const collection: Collection = { sources: [], mutants: [], ignored: [], problems: [] };
  for (const { file, lines } of targets) {
    const source = loadSource(root, file);
    if ("message" in source) {
      collection.problems.push(source);
      continue;
    }
    collection.sources.push(source);
    const { tokens } = tokenize(parseSource(source).compilerNode);
    const positionOf = positionsIn(source.text);
    const groups = groupByResult(source.text, addChecksums(file, tokens, findCandidates(source, mutators)));
    log.debug(`${file}: ${groups.length} mutants`);
    for (const [{ checksum, mutator, start, end, text, node }] of groups.sort(
      ([a], [b]) => a.start - b.start,
    )) {
      const location = { start: positionOf(start), end: positionOf(end) };
      if (
        lines &&
        !lines.some(({ first, last }) => first <= location.end.line && location.start.line <= last)
      )
        continue;
      if (options.match && !isInFunctionMatching(node, options.match)) continue;
      const mutant = { checksum, file, mutator, start, end, location, replacement: text };
      const list = blacklisted.get(checksum);
      if (list)
        collection.ignored.push({ ...mutant, status: "ignored", reason: `Blacklisted in ${basename(list)}` });
      else collection.mutants.push(mutant);
    }
  }
  return collection;
}
