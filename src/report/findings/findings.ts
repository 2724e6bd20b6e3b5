import type { RunResult } from "../../model/result.ts";
import { isUndetected } from "../../model/score.ts";
import type { Source } from "../../model/source.ts";
import { compareText, groupBy } from "../../util/collections.ts";
import { callsOf } from "./calls.ts";
import type { Finding } from "./finding.ts";
import { groupsIn } from "./group.ts";
import { rankOf } from "./rank.ts";
import { testFilesFor } from "./test-file.ts";

/** What helps to rank the findings and to name their test files. */
export interface Surroundings {
  /** The checksums of the mutants in changed code. */
  changed?: Iterable<string>;
  /** The project's test files, for code that no test is known to reach. */
  testFiles?: readonly string[];
  readTests?(file: string): Source | undefined;
}

/** The undetected mutants, grouped by cause, the most pressing first. Each is in exactly one finding. */
export function findingsOf(
  { sources, mutants }: Pick<RunResult, "sources" | "mutants">,
  { changed = [], testFiles = [], readTests }: Surroundings = {},
): Finding[] {
  const sourceOf = new Map(sources.map((source) => [source.file, source]));
  const changedOnes = new Set(changed);
  const findings = [...groupBy(mutants, ({ file }) => file)].flatMap(([file, all]) => {
    if (!all.some(isUndetected)) return [];
    const source: Source = sourceOf.get(file) ?? { file, text: "", encoding: "utf8" };
    const testFileOf = testFilesFor(file, all, testFiles);
    return groupsIn(source, all).map((group) => {
      const lead = group.gaps[0].mutant;
      const testFile = testFileOf(group.mutants);
      const isOnlyFile =
        lead.status === "survived" && lead.coveredBy?.every((test) => test.file === testFile);
      const tests = isOnlyFile && testFile ? readTests?.(testFile) : undefined;
      const isChanged = group.mutants.some(({ checksum }) => changedOnes.has(checksum));
      const finding: Finding = {
        ...group,
        isChanged,
        testFile,
        calls: tests && callsOf(source, lead, tests),
      };
      return { finding, rank: rankOf(finding, source), lead };
    });
  });
  return findings
    .sort(
      (a, b) =>
        b.rank.reduce((order, value, index) => order || value - a.rank[index]!, 0) ||
        compareText(a.lead.file, b.lead.file) ||
        a.lead.start - b.lead.start,
    )
    .map(({ finding }) => finding);
}
