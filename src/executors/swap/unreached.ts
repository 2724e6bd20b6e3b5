// Code that never runs can still fail the command: a test may read its text, and a build may reject it or copy a
// constant from it. No probe shows that. So such mutants are tested too, but many in one run.
import type { TestedVerdict } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import { compareText } from "../../util/collections.ts";

/** As few groups as can be, in each of which no two edits overlap or touch. */
export function inGroups(mutants: readonly Mutant[]): Mutant[][] {
  const groups: Mutant[][] = [];
  for (const mutant of mutants.toSorted((a, b) => compareText(a.file, b.file) || a.start - b.start)) {
    const fits = (last?: Mutant): boolean => last?.file !== mutant.file || last.end < mutant.start;
    const group = groups.find((each) => fits(each.at(-1)));
    if (group) group.push(mutant);
    else groups.push([mutant]);
  }
  return groups;
}

export interface GroupRuns {
  /** Whether the whole command passes with all these edits at once. */
  passesWith(mutants: Mutant[]): Promise<boolean>;
  testAlone(mutant: Mutant): Promise<TestedVerdict>;
}

/** A group that fails is halved, so that only a run with one edit ever detects a mutant. */
export async function testGroup(
  group: Mutant[],
  runs: GroupRuns,
  report: (mutant: Mutant, verdict: TestedVerdict) => void,
): Promise<void> {
  const [first, second] = group;
  if (!first) return;
  if (!second) {
    const verdict = await runs.testAlone(first);
    report(first, verdict.status === "survived" ? { ...verdict, status: "no-coverage" } : verdict);
  } else if (await runs.passesWith(group)) {
    for (const mutant of group) report(mutant, { status: "no-coverage" });
  } else {
    const half = Math.ceil(group.length / 2);
    for (const part of [group.slice(0, half), group.slice(half)]) await testGroup(part, runs, report);
  }
}
