// Code that never runs can still fail the command: a test may read its text, and a build may reject it or copy a
// constant from it. No probe shows that. So such mutants are tested too, but many in one run.

import type { TestedVerdict } from "../../model/baseline.ts";
import { applyMutant, type Mutant } from "../../model/mutant.ts";
import { encodeText } from "../../model/source.ts";
import type { Suite } from "../../model/suite.ts";
import { type Sandbox, SEVERAL } from "../../sandbox/sandbox.ts";
import { compareText, groupBy } from "../../util/collections.ts";
import { plural } from "../../util/text.ts";
import type { CommandRun } from "../command.ts";
import type { EngineContext } from "../engine.ts";
import type { Pool } from "../pool.ts";
import { passingRun } from "./reach.ts";
import { type Measured, swapMutant, type Work } from "./step.ts";

/** As few groups as can be, in each of which no two edits overlap or touch. */
export function inGroups(mutants: readonly Mutant[], mayShareFile = true): Mutant[][] {
  const groups: Mutant[][] = [];
  for (const mutant of mutants.toSorted((a, b) => compareText(a.file, b.file) || a.start - b.start)) {
    const fits = (last?: Mutant): boolean =>
      last?.file !== mutant.file || (mayShareFile && last.end < mutant.start);
    const group = groups.find((each) => fits(each.at(-1)));
    if (group) group.push(mutant);
    else groups.push([mutant]);
  }
  return groups;
}

export interface GroupRuns {
  /** Undefined if the whole command passes with all these edits at once. Else those that its output seems to blame. */
  suspectsAmong(mutants: Mutant[]): Promise<Mutant[] | undefined>;
  testAlone(mutant: Mutant): Promise<TestedVerdict>;
}

/** A group that fails is split, so that only a run with one edit ever detects a mutant. */
export async function testGroup(
  group: Mutant[],
  runs: GroupRuns,
  report: (mutant: Mutant, verdict: TestedVerdict) => void,
): Promise<void> {
  const [first, second] = group;
  if (!first) return;
  if (!second) {
    const verdict = await runs.testAlone(first);
    return report(first, verdict.status === "survived" ? { ...verdict, status: "no-coverage" } : verdict);
  }
  const suspects = await runs.suspectsAmong(group);
  if (!suspects) return group.forEach((mutant) => report(mutant, { status: "no-coverage" }));
  const half = Math.ceil(group.length / 2);
  const parts =
    suspects.length > 0 && suspects.length < half
      ? [...suspects.map((mutant) => [mutant]), group.filter((mutant) => !suspects.includes(mutant))]
      : [group.slice(0, half), group.slice(half)];
  for (const part of parts) await testGroup(part, runs, report);
}

/** The commonest reason for a compiler to reject an edit is a name that it has left unused. */
export function blamedIn(output: string, mutants: Mutant[], textOf: (file: string) => string): Mutant[] {
  const unused = Array.from(output.matchAll(/'([\w$]+)' is declared but/g), ([, name = ""]) => name);
  const namesIn = (text: string): string[] => text.match(/[\w$]+/g) ?? [];
  return mutants.filter(({ file, start, end, replacement }) =>
    namesIn(textOf(file).slice(start, end)).some(
      (name) => unused.includes(name) && !namesIn(replacement).includes(name),
    ),
  );
}

export type Undetected = Map<Mutant, TestedVerdict>;

function groupRuns(context: EngineContext, suite: Suite, baseline: Measured, sandbox: Sandbox): GroupRuns {
  return {
    testAlone: (mutant) => swapMutant(context, suite, sandbox, mutant, baseline),
    async suspectsAmong(mutants) {
      const texts = new Map<string, Buffer>();
      for (const [file, edits] of groupBy(mutants, (mutant) => mutant.file)) {
        const source = context.sources.get(file);
        if (!source) return [];
        // From the end, so that the offsets of the other edits hold.
        texts.set(file, encodeText(edits.reduceRight(applyMutant, source.text), source.encoding));
      }
      let output = "";
      const run = {
        what: `${mutants.length} undetected mutants`,
        command: suite.bailCommand,
        texts,
        mutant: SEVERAL,
        inspect: (ended: CommandRun) => void ({ output } = ended),
      };
      if (await passingRun({ context, suite, baseline }, sandbox, run)) return undefined;
      return blamedIn(output, mutants, (file) => context.sources.get(file)?.text ?? "");
    },
  };
}

export async function testInGroups(
  { context, all, sandbox }: Pool,
  suite: Suite,
  baseline: Measured,
  groups: Mutant[][],
  report: Work["report"],
): Promise<void> {
  if (groups.length === 0) return;
  context.log.verbose(
    `${plural(groups.flat().length, "undetected mutant")} will be checked in ${plural(groups.length, "group")}.`,
  );
  const waiting = groups.values();
  await all(
    Array.from({ length: baseline.workers }, async (_, index) => {
      for (const group of waiting)
        await testGroup(group, groupRuns(context, suite, baseline, await sandbox(index)), report);
    }),
  );
}
