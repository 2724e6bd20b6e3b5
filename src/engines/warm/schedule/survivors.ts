// A survivor may owe its life to what the original once told a dependency. Where dependencies are too large to compare,
// only a new process can rule that out, and those are the projects in which one is slow. So survivors share it: all
// are put in at once, and if the tests pass although the original never ran at any of their places, all stand.
import type { TestedVerdict } from "../../../model/baseline.ts";
import type { Mutant } from "../../../model/mutant.ts";
import type { Profile } from "../baseline/profile.ts";
import type { Executor } from "./executor.ts";

/** Mutants that do not overlap, and a unit that each has yet to pass in a new process. */
export interface Group {
  unit: Profile;
  mutants: Mutant[];
}

/** The survivors of all workers that are not confirmed yet. */
export interface Survivors {
  add(mutant: Mutant, verdict: TestedVerdict, units: Profile[]): void;
  /** Gives nothing while few are waiting, unless no more mutants are to come. */
  take(isLast: boolean): Group | undefined;
  /** Gives the verdicts that are now confirmed, and the mutants to test again alone. */
  settle(group: Group, failed: Mutant[]): { confirmed: [Mutant, TestedVerdict][]; doubtful: Mutant[] };
}

/** A verdict that waits is lost if the run is interrupted. */
const mostWaiting = 96;

/** Edits that only touch may join into other tokens, so they count too. */
const overlap = (a: Mutant, b: Mutant): boolean => a.file === b.file && a.start <= b.end && b.start <= a.end;

export function createSurvivors(): Survivors {
  const waiting = new Map<Mutant, { verdict: TestedVerdict; untaken: Set<Profile>; unsettled: number }>();

  function groupFor(unit: Profile): Group {
    const mutants: Mutant[] = [];
    for (const [mutant, { untaken }] of waiting) {
      if (untaken.has(unit) && !mutants.some((other) => overlap(mutant, other))) mutants.push(mutant);
    }
    return { unit, mutants };
  }

  return {
    add: (mutant, verdict, units) =>
      waiting.set(mutant, { verdict, untaken: new Set(units), unsettled: units.length }),
    take(isLast) {
      const open = [...waiting.values()].filter(({ untaken }) => untaken.size > 0);
      const [unit] = open[0]?.untaken ?? [];
      if (!unit || (!isLast && open.length < mostWaiting)) return undefined;
      const group = groupFor(unit);
      for (const mutant of group.mutants) waiting.get(mutant)?.untaken.delete(unit);
      return group;
    },
    settle({ mutants }, failed) {
      const doubtful = failed.filter((mutant) => waiting.delete(mutant));
      const confirmed: [Mutant, TestedVerdict][] = [];
      for (const mutant of mutants) {
        const entry = waiting.get(mutant);
        if (!entry || --entry.unsettled > 0) continue;
        waiting.delete(mutant);
        confirmed.push([mutant, entry.verdict]);
      }
      return { confirmed, doubtful };
    },
  };
}

/** Gives those of the mutants that fail alone in a new process. */
export async function failingAnew(executor: Executor, { unit, mutants }: Group): Promise<Mutant[]> {
  // Two survivors may fail together, as when each removes one of two like checks. A warm run finds that out cheaply.
  if (mutants.length === 1 || (await executor.passesWithAll(unit, mutants))) {
    await executor.renew();
    if (await executor.passesWithAll(unit, mutants)) return [];
    if (mutants.length === 1) return mutants;
  }
  const half = Math.ceil(mutants.length / 2);
  const first = await failingAnew(executor, { unit, mutants: mutants.slice(0, half) });
  return [...first, ...(await failingAnew(executor, { unit, mutants: mutants.slice(half) }))];
}
