// Learns how often each kind of short run kills. A short run that passes is wasted, since its unit then runs whole.
import type { Mutant } from "../../../model/mutant.ts";

/**
 * `guess` is one test that has killed mutants nearby, and `opening` a sample of the reaching tests. `reaching` is all of
 * those, and `reaching-later` the same after another run has passed.
 */
export type Step = "guess" | "opening" | "reaching" | "reaching-later";

export interface Chances {
  /** For the steps of one mutant: the chance that each kills it, and how to tell what it did. */
  of(mutant: Mutant): { chanceOf(step: Step): number; note(step: Step, killed: boolean): void };
  noteVerdict(mutant: Mutant, survived: boolean): void;
}

/** A step starts with this chance. It never gets a better one, because a selection that kills also needs a control. */
const bestChances: Record<Step, number> = { guess: 0.6, opening: 0.6, reaching: 0.5, "reaching-later": 0.5 };
/** That first guess weighs as much as this many runs. */
const priorRuns = 4;
/** Survivors come in groups, where tests are weak. One within this many characters is near. */
const nearChars = 120;

export function createChances(): Chances {
  const counts = new Map<string, { runs: number; kills: number }>();
  /** By file: where its latest mutant was, if that survived. */
  const survivors = new Map<string, number | undefined>();
  return {
    of({ file, start }) {
      const isNearSurvivor = Math.abs(start - (survivors.get(file) ?? Infinity)) <= nearChars;
      function countOf(step: Step): { runs: number; kills: number } {
        const key = `${step} ${isNearSurvivor}`;
        const count = counts.get(key) ?? { runs: priorRuns, kills: priorRuns * bestChances[step] };
        counts.set(key, count);
        return count;
      }
      return {
        chanceOf: (step) => Math.min(bestChances[step], countOf(step).kills / countOf(step).runs),
        note(step, killed) {
          countOf(step).runs += 1;
          countOf(step).kills += Number(killed);
        },
      };
    },
    noteVerdict: ({ file, start }, survived) => survivors.set(file, survived ? start : undefined),
  };
}
