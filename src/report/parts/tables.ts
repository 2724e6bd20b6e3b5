import type { MutantResult, RunResult, Status } from "../../model/result.ts";
import { percentOf, type Score, scoreOf } from "../../model/score.ts";
import { groupBy } from "../../util/collections.ts";
import { statusWords } from "./text.ts";

export interface Row {
  name: string;
  score: Score;
}

export function fileRows({ mutants }: RunResult): Row[] {
  return rowsBy(mutants, ({ file }) => file);
}

/** None outside a workspace. */
export function packageRows({ mutants, packages }: RunResult): Row[] {
  const members = packages.filter(({ dir }) => dir !== ".").sort((a, b) => b.dir.length - a.dir.length);
  if (members.length === 0) return [];
  const owners = new Map<string, string>();
  for (const file of new Set(mutants.map((mutant) => mutant.file))) {
    const member = members.find(({ dir }) => file.startsWith(`${dir}/`));
    owners.set(file, member?.name ?? member?.dir ?? "(root)");
  }
  return rowsBy(mutants, ({ file }) => owners.get(file)!);
}

function rowsBy(mutants: MutantResult[], nameOf: (mutant: MutantResult) => string): Row[] {
  return Array.from(
    groupBy(
      mutants.filter(({ lostKill }) => !lostKill),
      nameOf,
    ),
    ([name, group]) => ({ name, score: scoreOf(group) }),
  );
}

/** The figures of a table. The verdicts outside the score get a column only when the run has any. */
export function columnsFor(total: Score): { headings: string[]; cells(score: Score): string[] } {
  const unscored = (["skipped", "ignored", "error"] as const).filter((status) => total.counts[status] > 0);
  const statuses: Status[] = ["killed", "timeout", "survived", "no-coverage", ...unscored];
  return {
    headings: [
      "Score",
      ...statuses.map((status) => statusWords(status).replace(/^./, (c) => c.toUpperCase())),
    ],
    cells: (score) => [percentOf(score), ...statuses.map((status) => String(score.counts[status]))],
  };
}
