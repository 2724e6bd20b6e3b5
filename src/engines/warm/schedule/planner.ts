// The order in which a mutant meets the tests: likeliest killer first, and whole units last.
// The numbers here are tuned for speed. No value of theirs can change whether a mutant is detected.
import type { Mutant } from "../../../model/mutant.ts";
import { addTo, memoizeWeakly } from "../../../util/collections.ts";
import type { TestRecord } from "../../../worker/protocol.ts";
import type { Profile } from "../baseline/profile.ts";
import { createChances, type Step } from "./chances.ts";
import type { Costs } from "./costs.ts";
import { isUninfected, type Reach } from "./reach.ts";
import type { Trial, TrialResult } from "./trial.ts";

export interface Planner {
  plan(mutant: Mutant, reaches: Reach[]): Trial[];
  noteKill(mutant: Mutant, unit: Profile, test: string | undefined): void;
  /** Takes the results of a plan's trials. */
  noteResults(mutant: Mutant, results: TrialResult[]): void;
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
/** When the sample of the reaching tests costs too much, this many of them may still get a run of their own. */
const shortOpening = 12;
/** A run stops at its first failure. This is the share of its tests that it is expected to get through. */
const shareBeforeFailure = 1 / 4;

const selecting = ({ unit, exact }: Reach, tests: TestRecord[]): Trial => ({
  unit,
  exact,
  select: tests.map(({ id }) => id),
});

const whole = ({ unit, exact }: Reach): Trial => ({ unit, exact });

// A short run is wasted when it passes. So it must cost less than the run that it may save, times its chance to kill.
const isNarrow = (costs: Costs, { unit, tests, outsideTests }: Reach, chance: number): boolean =>
  !outsideTests && costs.of(unit, tests) < chance * costs.of(unit, unit.tests);

const isShortcut = (costs: Costs, { unit, tests }: Reach, some: TestRecord[], chance: number): boolean =>
  some.length < tests.length && costs.of(unit, some) < chance * costs.of(unit, tests, shareBeforeFailure);

const probesByTest = memoizeWeakly(
  ({ coverage }: Profile) => new Map(coverage.tests.map(({ id, probes }) => [id, probes])),
);

/** The tests that hit a probe which none before them has hit. The others mostly fail when one of these does. */
const sampleOf = memoizeWeakly(({ unit, tests }: Reach): TestRecord[] => {
  const isHit: boolean[] = [];
  return tests.filter(({ id }, index) => {
    const fresh =
      probesByTest(unit)
        .get(id)
        ?.filter((probe) => !isHit[probe]) ?? [];
    for (const probe of fresh) isHit[probe] = true;
    return index === 0 || fresh.length > 0;
  });
});

function openingOf(costs: Costs, reach: Reach, chance: number): Trial[] {
  const sample = sampleOf(reach);
  const opening = [sample, sample.slice(0, shortOpening)].find((some) =>
    isShortcut(costs, reach, some, chance),
  );
  return opening ? [selecting(reach, opening)] : [];
}

/** The one test that has done best for its cost. */
function guessAmong(costs: Costs, reaches: Reach[], scores: Scores, chance: number): Trial[] {
  const guesses = reaches.flatMap((reach) =>
    reach.tests.flatMap((test) => {
      const score = scores.get(test.id);
      if (score === undefined || !isShortcut(costs, reach, [test], chance)) return [];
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
  const chances = createChances();
  const notes = new WeakMap<Trial, (killed: boolean) => void>();

  function trialsOf(mutant: Mutant, reaches: Reach[]): Trial[] {
    const { chanceOf, note } = chances.of(mutant);
    const scores = scoresNear(mutant, killers.get(mutant.file) ?? []);
    const ordered = byPromise(costs, reaches, scores);
    const trials: Trial[] = [];
    function add(step: Step, planned: Trial[]): void {
      for (const trial of planned) notes.set(trial, (killed) => note(step, killed));
      trials.push(...planned);
    }

    add("guess", guessAmong(costs, ordered, scores, chanceOf("guess")));
    for (const reach of ordered.slice(0, 1)) add("opening", openingOf(costs, reach, chanceOf("opening")));
    const last: Trial[] = [];
    for (const reach of ordered) {
      const step = trials.length === 0 ? "reaching" : "reaching-later";
      const narrow = isNarrow(costs, reach, chanceOf(step));
      if (narrow) add(step, [selecting(reach, reach.tests)]);
      (narrow ? last : trials).push(whole(reach));
    }
    return [...trials, ...last];
  }

  return {
    plan(mutant, reaches) {
      // With no test to run, loading the unit is all that can fail.
      if (reaches.every(({ tests, outsideTests }) => tests.length === 0 && !outsideTests))
        return reaches.map((reach) => selecting(reach, []));
      return [...trialsOf(mutant, infectedOf(reaches)), ...typeCheckOf(mutant, reaches)];
    },
    noteResults(mutant, results) {
      for (const { trial, failure } of results) notes.get(trial)?.(failure !== undefined);
      if (results.length > 0)
        chances.noteVerdict(
          mutant,
          results.every(({ failure }) => !failure),
        );
    },
    noteKill({ file, start }, unit, test) {
      addTo(killers, file, { start, unit, test });
    },
  };
}
