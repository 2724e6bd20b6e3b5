import type { Mutant } from "../../model/mutant.ts";
import type { Mutator } from "../../model/mutator.ts";
import type { Options } from "../../model/options.ts";
import type { Verdict } from "../../model/result.ts";
import type { Source } from "../../model/source.ts";
import type { LineRange } from "../../model/target.ts";
import type { Log } from "../../util/log.ts";
import { findCandidates } from "../candidates.ts";
import { addChecksums, type Identified } from "../checksum.ts";
import { openDisableComments } from "../comments/disabled.ts";
import { groupByResult } from "../duplicates.ts";
import { isInFunctionMatching } from "../names.ts";
import type { NoiseFilter } from "../noise/filter.ts";
import { importsIn } from "../noise/imports.ts";
import { parseSource } from "../parse.ts";
import { positionsIn } from "../positions.ts";
import { tokenize } from "../tokens.ts";
import { syntaxErrorOf } from "../validity.ts";

/** What is the same for every file of a run. */
export interface Rules {
  mutators: Mutator[];
  /** Of every mutator, in use or not. */
  names: string[];
  filters: NoiseFilter[];
  /** The reason to give for each blacklisted checksum. */
  blacklisted: Map<string, string>;
  options: Pick<Options, "match" | "loggingCalls" | "mutators">;
  log: Log;
}

interface Found {
  mutant: Mutant;
  /** Its own checksum, and those of the mutants that give the same text. */
  checksums: string[];
  /** Given when it is not to be tested. */
  verdict?: Verdict;
}

/** The mutants of one source, by position. */
export function mutateSource(source: Source, lines: LineRange[] | undefined, rules: Rules): Found[] {
  const { file } = source;
  const { mutators, names, options, log } = rules;
  const tree = parseSource(source).compilerNode;
  const { tokens, comments } = tokenize(tree);
  const positionOf = positionsIn(source.text);

  const isTargeted = ({ start, end, node }: Identified): boolean =>
    (!lines ||
      lines.some(({ first, last }) => first <= positionOf(end).line && positionOf(start).line <= last)) &&
    (!options.match || isInFunctionMatching(node, options.match));
  const identified = addChecksums(file, tokens, findCandidates(source, mutators));
  const groups = groupByResult(source.text, identified).filter(([first]) => isTargeted(first));
  const candidates = groups.map(([first]) => first);

  const warn = (offset: number, message: string): void =>
    log.warn(`${file}:${positionOf(offset).line}: ${message}`);
  const disabled = openDisableComments({ tree, tokens, comments, names, warn });
  const importOf = importsIn(tree);
  const filters = rules.filters.map((filter) => ({
    name: filter.name,
    test: filter.open({ file, text: source.text, tree, comments, importOf, candidates, options }),
  }));
  const reasonToIgnore = (candidate: Identified): string | undefined => {
    const chosen = rules.blacklisted.get(candidate.checksum) ?? disabled(candidate);
    if (chosen) return chosen;
    for (const { name, test } of filters) {
      const reason = test(candidate);
      if (reason) return `${reason} (noise filter: ${name})`;
    }
    return undefined;
  };

  const verdictOf = (group: [Identified, ...Identified[]]): Verdict | undefined => {
    // To ignore a text under one mutator's name is to ignore it under all.
    const reason = group.map(reasonToIgnore).find(Boolean);
    if (reason) return { status: "ignored", reason };
    // Code that does not parse fails any test, which would count as a kill.
    const error = options.mutators.some(({ name }) => name === group[0].mutator) && syntaxErrorOf(group[0]);
    return error ? { status: "skipped", reason: `The mutant does not parse: ${error}` } : undefined;
  };

  return groups
    .map((group): Found => {
      const [{ checksum, mutator, start, end, text }] = group;
      const location = { start: positionOf(start), end: positionOf(end) };
      return {
        mutant: { checksum, file, mutator, start, end, location, replacement: text },
        checksums: group.map((each) => each.checksum),
        verdict: verdictOf(group),
      };
    })
    .sort((a, b) => a.mutant.start - b.mutant.start);
}
