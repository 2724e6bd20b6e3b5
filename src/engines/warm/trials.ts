import type { Mutant } from "../../model/mutant.ts";
// The order in which a mutant meets the tests: likeliest killer first, and whole units last.
import { addTo } from "../../util/collections.ts";
import type { TestRecord } from "../../worker/protocol.ts";
import { costOf, suiteOf } from "./costs.ts";
import type { Profile } from "./profile.ts";
import type { Reach } from "./reach.ts";

/** One run of a unit: of some of its tests, or of all. Only a run of all can show that a mutant survives. */
export interface Trial {
  unit: Profile;
  select?: string[];
  exact: boolean;
}

export const keyOf = ({ unit, select }: Trial): string => `${unit.id}\n${select?.join("\n") ?? "*"}`;

export interface TrialPlanner {
  plan(mutant: Mutant, reaches: Reach[]): Trial[];
  noteKill(mutant: Mutant, unit: Profile, test: string | undefined): void;
}

interface Kill {
  start: number;
  unit: Profile;
  test?: string;
}

/** How well each test and unit has done against the mutants nearby. */
type Scores = Map<string | Profile, number>;

const neighbours = 48;
const openingTests = 12;

const trialOf = ({ unit, exact }: Reach, tests: TestRecord[]): Trial => ({
  unit,
  exact,
  select: tests.map(({ id }) => id),
});

const isNarrow = ({ unit, tests }: Reach): boolean => costOf(unit, tests) < costOf(unit, unit.tests) / 2;

/** A short run is wasted when it passes, so it must cost far less than a run of all, whose failure comes early. */
const isShortcut = ({ unit, tests }: Reach, some: TestRecord[]): boolean =>
  some.length < tests.length && costOf(unit, some) < costOf(unit, tests, 1 / 4) * 0.6;

/** The first few tests, as far as they are in one suite. */
function openingOf(reach: Reach): Trial[] {
  const [first] = reach.tests;
  const opening = reach.tests
    .slice(0, openingTests)
    .filter((test) => first && suiteOf(test) === suiteOf(first));
  return isShortcut(reach, opening) ? [trialOf(reach, opening)] : [];
}

/** The one test that has done best for its cost. */
function guessAmong(reaches: Reach[], scores: Scores): Trial[] {
  const guesses = reaches.flatMap((reach) =>
    reach.tests
      .filter((test) => scores.has(test.id) && isShortcut(reach, [test]))
      .map((test) => ({
        trial: trialOf(reach, [test]),
        worth: (scores.get(test.id) ?? 0) / costOf(reach.unit, [test]),
      })),
  );
  return guesses
    .sort((a, b) => b.worth - a.worth)
    .slice(0, 1)
    .map(({ trial }) => trial);
}

export function trialPlanner(): TrialPlanner {
  const kills = new Map<string, Kill[]>();

  function scoresNear({ file, start }: Mutant): Scores {
    const scores: Scores = new Map();
    for (const kill of kills.get(file)?.slice(-neighbours) ?? []) {
      const weight = 1 / (40 + Math.abs(kill.start - start));
      for (const key of [kill.unit, kill.test ?? ""]) scores.set(key, (scores.get(key) ?? 0) + weight);
    }
    return scores;
  }

  return {
    plan(mutant, reaches) {
      if (reaches.every(({ tests }) => tests.length === 0)) return reaches.map((reach) => trialOf(reach, []));
      const scores = scoresNear(mutant);
      const promise = ({ unit, tests }: Reach): number =>
        ((scores.get(unit) ?? 0) + 1e-4 * Math.log2(2 + tests.length)) / costOf(unit, tests);
      const ordered = reaches.toSorted((a, b) => promise(b) - promise(a));
      const opening = ordered.slice(0, 1).flatMap(openingOf);
      const reaching = ordered.map((reach) => (isNarrow(reach) ? trialOf(reach, reach.tests) : reach));
      return [...guessAmong(ordered, scores), ...opening, ...reaching, ...ordered.filter(isNarrow)];
    },
    noteKill({ file, start }, unit, test) {
      addTo(kills, file, { start, unit, test });
    },
  };
}
