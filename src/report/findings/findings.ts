import type { RunResult } from "../../model/result.ts";
import { isUndetected } from "../../model/score.ts";
import type { Source } from "../../model/source.ts";
import { compareText, groupBy } from "../../util/collections.ts";
import type { Finding } from "./finding.ts";
import { groupsIn } from "./group.ts";
import { isData } from "./table.ts";
import { testFilesFor } from "./test-file.ts";

/** What helps to rank the findings and to name their test files. */
export interface Surroundings {
  /** The checksums of the mutants in changed code. */
  changed?: Iterable<string>;
  /** The project's test files, for code that no test is known to reach. */
  testFiles?: readonly string[];
}

/** A coverage report shows unreached code too, so a large region must not push every survivor out of sight. */
const MOST_WEIGHT_UNREACHED = 3;

/** The undetected mutants, grouped by cause, the most pressing first. Each is in exactly one finding. */
export function findingsOf(
  { sources, mutants }: Pick<RunResult, "sources" | "mutants">,
  { changed = [], testFiles = [] }: Surroundings = {},
): Finding[] {
  const sourceOf = new Map(sources.map((source) => [source.file, source]));
  const changedOnes = new Set(changed);
  const findings = [...groupBy(mutants, ({ file }) => file)].flatMap(([file, all]) => {
    if (!all.some(isUndetected)) return [];
    const source: Source = sourceOf.get(file) ?? { file, text: "", encoding: "utf8" };
    const testFileOf = testFilesFor(file, all, testFiles);
    return groupsIn(source, all).map((group): Finding => ({
      ...group,
      isChanged: group.mutants.some(({ checksum }) => changedOnes.has(checksum)),
      testFile: testFileOf(group.mutants),
    }));
  });
  return findings
    .map((finding) => ({ finding, rank: rankOf(finding), lead: finding.gaps[0].mutant }))
    .sort(
      (a, b) =>
        b.rank.reduce((order, value, index) => order || value - a.rank[index]!, 0) ||
        compareText(a.lead.file, b.lead.file) ||
        a.lead.start - b.lead.start,
    )
    .map(({ finding }) => finding);
}

/** Higher comes first, and an earlier figure decides before a later one. */
function rankOf({ kind, mutants, isChanged }: Finding): number[] {
  const isLogic = kind === "unreached" || !mutants.every(isData);
  const unreached = mutants.filter(({ status }) => status === "no-coverage").length;
  const weight = mutants.length - unreached + Math.min(unreached, MOST_WEIGHT_UNREACHED);
  return [
    Number(mutants.some(({ lostKill }) => lostKill)),
    Number(isChanged),
    Number(isLogic),
    weight,
    mutants.length,
  ];
}
