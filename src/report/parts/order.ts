import type { Mutant } from "../../model/mutant.ts";
import type { RunResult, Test } from "../../model/result.ts";
import { compareText } from "../../util/collections.ts";

/** One order, whatever the workers' timing or the split into shards, so that equal runs give equal reports. */
export function inReportOrder(result: RunResult): RunResult {
  const byFile = (a: { file: string }, b: { file: string }): number => compareText(a.file, b.file);
  const byTitle = (a: Test, b: Test): number => byFile(a, b) || compareText(a.name, b.name);
  const byPlace = (a: Mutant, b: Mutant): number =>
    byFile(a, b) ||
    a.start - b.start ||
    a.end - b.end ||
    compareText(a.mutator, b.mutator) ||
    compareText(a.replacement, b.replacement);
  return {
    ...result,
    sources: result.sources.toSorted(byFile),
    mutants: result.mutants.toSorted(byPlace),
    problems: result.problems.toSorted(byFile),
    flakyTests: result.flakyTests.toSorted(byTitle),
    changed: result.changed?.toSorted(),
    unfinished: result.unfinished && {
      ...result.unfinished,
      pending: result.unfinished.pending.toSorted(byPlace),
    },
    skippedTests: result.skippedTests.toSorted(byTitle),
  };
}
