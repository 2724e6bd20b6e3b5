import type { ts } from "ts-morph";
import type { Mutant } from "../../model/mutant.ts";
import type { Mutator } from "../../model/mutator.ts";
import type { Options } from "../../model/options.ts";
import type { Verdict } from "../../model/result.ts";
import type { Source } from "../../model/source.ts";
import type { LineRange } from "../../model/target.ts";
import type { Log } from "../../util/log.ts";
import { findCandidates } from "../candidates.ts";
import { addChecksums } from "../checksum.ts";
import { openDisableComments } from "../comments/disabled.ts";
import { groupByResult } from "../duplicates.ts";
import { isInFunctionMatching } from "../names.ts";
import type { NoiseFilter } from "../noise/filter.ts";
import { importsIn } from "../noise/imports.ts";
import { parseSource } from "../parse.ts";
import { positionsIn } from "../positions.ts";
import { type Located, templateCandidates } from "../templates/candidates.ts";
import type { Template } from "../templates/slot.ts";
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
  templateOf?(source: Source): Template | undefined;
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

type Group = [Located, ...Located[]];

/** The mutants of one source, by position. */
export function mutateSource(source: Source, lines: LineRange[] | undefined, rules: Rules): Found[] {
  const { file, text } = source;
  const { mutators, names, options, log } = rules;
  const tree = parseSource(source).compilerNode;
  const { tokens, comments } = tokenize(tree);
  const positionOf = positionsIn(text);
  const template = rules.templateOf?.(source);

  const isTargeted = ({ start, end, candidate }: Located): boolean =>
    (!lines ||
      lines.some(({ first, last }) => first <= positionOf(end).line && positionOf(start).line <= last)) &&
    (!options.match || isInFunctionMatching(candidate.node, options.match));
  const warn = (offset: number, message: string): void =>
    log.warn(`${file}:${positionOf(offset).line}: ${message}`);
  const inMarkup = (template?.comments ?? []).map((span) => ({
    ...span,
    text: text.slice(span.start, span.end),
  }));
  const disabled = openDisableComments({
    text,
    tree,
    tokens,
    comments: [...comments, ...inMarkup].sort((a, b) => a.start - b.start),
    names,
    warn,
  });
  const ofScript = { file, text, tree, comments, importOf: importsIn(tree), options };

  /** `own` is the tree that the candidates are in. */
  function foundIn(own: ts.SourceFile, located: Located[]): Found[] {
    const groups = groupByResult(text, located).filter(([first]) => isTargeted(first));
    const candidates = groups.map(([first]) => first.candidate);
    const filters = rules.filters.map((filter) => ({
      name: filter.name,
      test: filter.open({ ...ofScript, tree: filter.judgesWholeFiles ? tree : own, candidates }),
    }));
    const reasonToIgnore = ({ candidate, ...edit }: Located): string | undefined => {
      const chosen = rules.blacklisted.get(candidate.checksum) ?? disabled({ ...candidate, ...edit });
      if (chosen) return chosen;
      for (const { name, test } of filters) {
        const reason = test(candidate);
        if (reason) return `${reason} (noise filter: ${name})`;
      }
      return undefined;
    };

    const verdictOf = (group: Group): Verdict | undefined => {
      // To ignore a text under one mutator's name is to ignore it under all.
      const reason = group.map(reasonToIgnore).find(Boolean);
      if (reason) return { status: "ignored", reason };
      // Code that does not parse fails any test, which would count as a kill.
      const [{ candidate }] = group;
      const error =
        options.mutators.some(({ name }) => name === candidate.mutator) && syntaxErrorOf(candidate);
      return error ? { status: "skipped", reason: `The mutant does not parse: ${error}` } : undefined;
    };

    return groups.map((group): Found => {
      const [{ candidate, start, end, text: replacement }] = group;
      const { checksum, mutator } = candidate;
      const location = { start: positionOf(start), end: positionOf(end) };
      return {
        mutant: { checksum, file, mutator, start, end, location, replacement },
        checksums: group.map((each) => each.candidate.checksum),
        verdict: verdictOf(group),
      };
    });
  }

  const inScript = addChecksums(file, tokens, findCandidates(source, mutators)).map((candidate): Located => ({
    start: candidate.start,
    end: candidate.end,
    text: candidate.text,
    candidate,
  }));
  const inTemplate = template && templateCandidates(source, template, mutators);
  return [
    ...foundIn(tree, inScript),
    ...(inTemplate ? foundIn(inTemplate.tree, inTemplate.located) : []),
  ].sort((a, b) => a.mutant.start - b.mutant.start);
}
