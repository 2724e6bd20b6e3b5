import type { Mutant } from "../../model/mutant.ts";
import type { Options } from "../../model/options.ts";
import type { FileProblem, MutantResult } from "../../model/result.ts";
import type { Source } from "../../model/source.ts";
import type { Target } from "../../model/target.ts";
import { type Log, silentLog } from "../../util/log.ts";
import { pathFrom } from "../../util/paths.ts";
import { readBlacklist } from "../blacklist.ts";
import { loadSource } from "../load.ts";
import { selectFilters } from "../noise/index.ts";
import { knownMutators, selectMutators } from "../select-mutators.ts";
import { templateReader } from "../templates/read.ts";
import { mutateSource, type Rules } from "./mutate-source.ts";

export interface Collection {
  sources: Source[];
  mutants: Mutant[];
  /** Those that need no test: the ignored, and the skipped edits of custom mutators that do not parse. */
  ignored: MutantResult[];
  problems: FileProblem[];
}

const MOST_STALE_SHOWN = 10;

/** The mutants of the targets, in the targets' order and then by position. */
export function collectMutants(root: string, targets: Target[], options: Options, log: Log): Collection {
  const blacklists = new Map(options.blacklist.map((path) => [pathFrom(root, path), readBlacklist(path)]));
  const rules: Rules = {
    mutators: selectMutators(options),
    names: knownMutators(options).map(({ name }) => name),
    filters: selectFilters(options),
    blacklisted: new Map(
      [...blacklists].flatMap(([name, entries]) =>
        [...entries].map((entry) => [entry, `Blacklisted in ${name}`]),
      ),
    ),
    templateOf: leavesOutTemplates(options) ? undefined : templateReader(root, log),
    options,
    log,
  };

  const collection: Collection = { sources: [], mutants: [], ignored: [], problems: [] };
  const unmatched = new Set(rules.blacklisted.keys());
  for (const { file, lines } of targets) {
    const source = loadSource(root, file);
    if ("message" in source) {
      collection.problems.push(source);
      continue;
    }
    collection.sources.push(source);
    for (const { mutant, checksums, verdict } of mutateSource(source, lines, rules)) {
      for (const checksum of checksums) unmatched.delete(checksum);
      if (verdict) collection.ignored.push({ ...mutant, ...verdict });
      else collection.mutants.push(mutant);
    }
  }

  if (unmatched.size > 0 && collection.problems.length === 0 && coversProject(root, options)) {
    // An entry may belong to an opt-in mutator that other runs enable.
    const mutators = knownMutators(options).filter(
      (mutator) => !rules.mutators.includes(mutator) && !options.mutators.includes(mutator),
    );
    const others = collection.sources.flatMap((source) =>
      mutateSource(source, undefined, { ...rules, mutators, filters: [], log: silentLog }),
    );
    for (const checksum of others.flatMap(({ checksums }) => checksums)) unmatched.delete(checksum);
    for (const [name, entries] of blacklists)
      warnOfStale(
        name,
        [...entries].filter((entry) => unmatched.has(entry)),
        log,
      );
  }
  return collection;
}

/** `--disable 'template/*'` also keeps the other mutators out of templates. */
function leavesOutTemplates(options: Options): boolean {
  const isOn = selectMutators(options).some(({ name }) => name.startsWith("template/"));
  return !isOn && options.disable.includes("template/*");
}

/** Whether a run sees every mutant that a blacklist can name. */
function coversProject(root: string, options: Options): boolean {
  const { cwd, targets, disable, only, match, since, shard, survivors } = options;
  const isNarrowed =
    [targets, disable, only].some((list) => list.length > 0) || survivors || !!match || !!since || !!shard;
  const usesAllCustom =
    selectMutators(options).filter((each) => options.mutators.includes(each)).length ===
    options.mutators.length;
  return !isNarrowed && usesAllCustom && pathFrom(root, cwd) === ".";
}

function warnOfStale(blacklist: string, stale: string[], log: Log): void {
  if (stale.length === 0) return;
  const [shown, rest] = [stale.slice(0, MOST_STALE_SHOWN), stale.slice(MOST_STALE_SHOWN)];
  const count = stale.length === 1 ? "1 entry matches" : `${stale.length} entries match`;
  const more = rest.length > 0 ? [`and ${rest.length} more, which --verbose lists`] : [];
  log.warn([`${blacklist}: ${count} no mutant and can be removed:`, ...shown, ...more].join("\n  "));
  for (const checksum of rest) log.verbose(`  ${checksum}`);
}
