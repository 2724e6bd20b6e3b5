// The order in which a mutant meets the tests: likeliest killer first, and whole units last.
// The numbers here are tuned for speed. No value of theirs can change whether a mutant is detected.
import type { Mutant } from "../../../model/mutant.ts";
import { addTo } from "../../../util/collections.ts";
import type { TestRecord } from "../../../worker/protocol.ts";
import type { Profile } from "../baseline/profile.ts";
import { type Costs, suiteOf } from "./costs.ts";
import { isUninfected, type Reach } from "./reach.ts";
import type { Trial } from "./trial.ts";

export interface Planner {
  plan(mutant: Mutant, reaches: Reach[]): Trial[];
  noteKill(mutant: Mutant, unit: Profile, test: string | undefined): void;
}

/** What killed the mutant at `start` in a file. */
interface Killer {
  start: number;
  unit: Profile;
  test?: string;
}

/** How well each test, by its id, and each unit has done against the mutants nearby. */
type Scores = Map<string | Profile, number>;

/** Mutants come in the order of their file, so its latest kills are the nearest. Older ones would only slow a plan. */
const recentKills = 48;
/** A kill this many characters away, about one line, counts half as much as one in the same place. */
const halfWeightChars = 40;
/** A unit's score for merely reaching a mutant. It equals a kill 10,000 characters away, so any near kill outweighs it. */
const reachScore = 1e-4;
/** Most mutants that many tests reach fail one of the first few, so at most this many get a run of their own. */
const openingTests = 12;
/** A survivor runs the reaching tests and then the whole unit, so the first run must cost under this share of the second. */
const narrowShare = 1 / 2;
/** A run stops at its first failure. This is the share of its tests that it is expected to get through. */
const shareBeforeFailure = 1 / 4;
/** A short run is wasted when it passes, so it must cost under this share of the run that it may save. */
const shortcutShare = 0.6;

const selecting = ({ unit, exact }: Reach, tests: TestRecord[]): Trial => ({
  unit,
  exact,
  select: tests.map(({ id }) => id),
});

const whole = ({ unit, exact }: Reach): Trial => ({ unit, exact });

const isNarrow = (costs: Costs, { unit, tests, outsideTests }: Reach): boolean =>
  !outsideTests && costs.of(unit, tests) < narrowShare * costs.of(unit, unit.tests);

const isShortcut = (costs: Costs, { unit, tests }: Reach, some: TestRecord[]): boolean =>
  some.length < tests.length &&
  costs.of(unit, some) < shortcutShare * costs.of(unit, tests, shareBeforeFailure);

/** The first few tests, as far as they are in one suite. */
function openingOf(costs: Costs, reach: Reach): Trial[] {
  const [first] = reach.tests;
  const opening = reach.tests
    .slice(0, openingTests)
    .filter((test) => first && suiteOf(test) === suiteOf(first));
  return isShortcut(costs, reach, opening) ? [selecting(reach, opening)] : [];
}

/** The one test that has done best for its cost. */
function guessAmong(costs: Costs, reaches: Reach[], scores: Scores): Trial[] {
  const guesses = reaches.flatMap((reach) =>
    reach.tests.flatMap((test) => {
      const score = scores.get(test.id);
      if (score === undefined || !isShortcut(costs, reach, [test])) return [];
      return { trial: selecting(reach, [test]), worth: score / costs.of(reach.unit, [test]) };
    }),
  );
  return guesses
    .sort((a, b) => b.worth - a.worth)
    .slice(0, 1)
    .map(({ trial }) => trial);
}

function scoresNear({ start }: Mutant, killers: Killer[]): Scores {
  const scores: Scores = new Map();
  for (const killer of killers.slice(-recentKills)) {
    const weight = 1 / (halfWeightChars + Math.abs(killer.start - start));
    for (const key of [killer.unit, killer.test]) {
      if (key !== undefined) scores.set(key, (scores.get(key) ?? 0) + weight);
    }
  }
  return scores;
}

/** Best chance of a kill for the time first. More reaching tests raise the chance, but each by less than the last. */
function byPromise(costs: Costs, reaches: Reach[], scores: Scores): Reach[] {
  // The 2 keeps the logarithm at 1 or more, even with no tests.
  const promise = ({ unit, tests }: Reach): number =>
    ((scores.get(unit) ?? 0) + reachScore * Math.log2(2 + tests.length)) / costs.of(unit, tests);
  return reaches.toSorted((a, b) => promise(b) - promise(a));
}

/** The units and tests in which the mutant may behave differently. */
function infectedOf(reaches: Reach[]): Reach[] {
  return reaches
    .filter((reach) => !isUninfected(reach))
    .map((reach) =>
      reach.infected ? { unit: reach.unit, tests: reach.infected, exact: reach.exact } : reach,
    );
}

/** A type error fails a unit that checks the file, whatever values its tests meet. */
function typeCheckOf({ file }: Mutant, reaches: Reach[]): Trial[] {
  const checking = reaches.filter(({ unit }) => unit.coverage.checkedFiles?.includes(file));
  if (!checking.every(isUninfected)) return [];
  return checking.slice(0, 1).map(({ unit }) => ({ unit, exact: true, select: [] }));
}

export function createPlanner(costs: Costs): Planner {
  const killers = new Map<string, Killer[]>();
  return {
    plan(mutant, reaches) {
      // With no test to run, loading the unit is all that can fail.
      if (reaches.every(({ tests, outsideTests }) => tests.length === 0 && !outsideTests))
        return reaches.map((reach) => selecting(reach, []));
      const scores = scoresNear(mutant, killers.get(mutant.file) ?? []);
      const ordered = byPromise(costs, infectedOf(reaches), scores);
      return [
        ...guessAmong(costs, ordered, scores),
        ...ordered.slice(0, 1).flatMap((reach) => openingOf(costs, reach)),
        ...ordered.map((reach) => (isNarrow(costs, reach) ? selecting(reach, reach.tests) : whole(reach))),
        ...ordered.filter((reach) => isNarrow(costs, reach)).map(whole),
        ...typeCheckOf(mutant, reaches),
      ];
    },
    noteKill({ file, start }, unit, test) {
      addTo(killers, file, { start, unit, test });
    },
  };
}
