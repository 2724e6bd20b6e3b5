// What each `--format` prints, and when.
import type { Options } from "../../model/options.ts";
import type { MutantResult, RunResult } from "../../model/result.ts";
import { isUndetected, scoreLines, scoreOf } from "../../model/score.ts";
import type { Source } from "../../model/source.ts";
import type { Finding } from "../findings/finding.ts";
import { findingsOf } from "../findings/findings.ts";
import { surroundingsOf } from "../findings/surroundings.ts";
import { colorsFor, isTerminal } from "../parts/colors.ts";
import { createView } from "../parts/view.ts";
import { classicLines } from "./classic.ts";
import { annotationLines } from "./github.ts";
import { jsonLine, mutantLiner, scoreLine } from "./jsonl.ts";
import { caveatLines, mutantLines, prettyLines } from "./pretty.ts";
import { layoutFor, listLines, summaryLines } from "./summary.ts";

/** How far a run had come when it was stopped. */
export interface Stop {
  done: number;
  total: number;
  /** Whether the same command takes up the verdicts so far from the cache. */
  resumes: boolean;
}

/** Each member gives lines of output. */
export interface Format {
  /** For a format that follows the run: a verdict, as it arrives. */
  verdict?(mutant: MutantResult): string[];
  results(result: RunResult): Iterable<string>;
  /** What the output ends with. */
  score(result: RunResult): string[];
  /** In place of those two, for a run that was stopped. It has no score, which could be taken for that of the whole. */
  stopped(partial: RunResult, stop: Stop): Iterable<string>;
}

export function formatFor(
  options: Options,
  out: NodeJS.WriteStream,
  root: string,
  sources: Source[],
): Format {
  const view = createView(root, options.cwd, sources, colorsFor(out));
  const layout = layoutFor(out, options.allFindings);
  const ranked = (result: RunResult): Finding[] => findingsOf(result, surroundingsOf(result));
  const forPeople = (lines: Format["results"], stopped: Format["stopped"]): Format => ({
    *results(result) {
      yield* lines(result);
      yield* caveatLines(result, view);
    },
    score: ({ mutants }) => scoreLines(scoreOf(mutants)),
    stopped,
  });

  switch (options.format ?? (isTerminal(out) ? "summary" : "pretty")) {
    case "summary":
      return forPeople(
        (result) => summaryLines(result, ranked(result), view, layout),
        (partial) => listLines(ranked(partial), view, layout),
      );
    case "pretty":
      return forPeople(
        (result) => prettyLines(result, view),
        (partial) => mutantLines(partial, view),
      );
    case "github":
      return forPeople(
        (result) => [...annotationLines(result), ...prettyLines(result, view)],
        (partial) => [...annotationLines(partial), ...mutantLines(partial, view)],
      );
    case "classic":
      return { ...forPeople(nothing, nothing), verdict: (mutant) => classicLines(mutant, view) };
    case "jsonl": {
      const lineOf = mutantLiner(root, sources, view);
      return {
        verdict: (mutant) => (isUndetected(mutant) ? [lineOf(mutant)] : []),
        results: nothing,
        score: (result) => [scoreLine(result, options, view)],
        stopped: (_, stop) => [jsonLine("stopped", stop)],
      };
    }
  }
}

function nothing(): string[] {
  return [];
}
