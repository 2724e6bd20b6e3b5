// The order in which a mutant meets the tests: likeliest killer first, and whole units last.
import { addTo } from "../../collections.ts";
import type { Mutant } from "../../mutants/mutant.ts";
import type { TestRecord } from "../../worker/protocol.ts";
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

const neighbours = 48;
const guesses = 2;

const totalMs = (tests: TestRecord[]): number => tests.reduce((sum, { ms }) => sum + ms, 0);

export function trialPlanner(): TrialPlanner {
  const kills = new Map<string, Kill[]>();
  const testMs = new WeakMap<TestRecord[], number>();
  const msOf = (tests: TestRecord[]): number =>
    testMs.get(tests) ?? (testMs.set(tests, totalMs(tests)), msOf(tests));
  const overheadMs = (unit: Profile): number => Math.max(1, unit.overheadMs);

  /** How well each test and unit has done against the mutants nearby. */
  function scoresNear({ file, start }: Mutant): Map<string | Profile, number> {
    const scores = new Map<string | Profile, number>();
    for (const kill of kills.get(file)?.slice(-neighbours) ?? []) {
      const weight = 1 / (40 + Math.abs(kill.start - start));
      for (const key of [kill.unit, kill.test ?? ""]) scores.set(key, (scores.get(key) ?? 0) + weight);
    }
    return scores;
  }

  return {
    plan(mutant, reaches) {
      if (reaches.every(({ tests }) => tests.length === 0))
        return reaches.map(({ unit, exact }) => ({ unit, exact, select: [] }));
      const scores = scoresNear(mutant);
      const scoreOf = (key: string | Profile): number => scores.get(key) ?? 0;
      const promise = ({ unit, tests }: Reach): number =>
        (scoreOf(unit) + 1e-4 * Math.log2(2 + tests.length)) / (overheadMs(unit) + msOf(tests));
      const ordered = reaches.toSorted((a, b) => promise(b) - promise(a));

      const isNarrow = ({ unit, tests }: Reach): boolean =>
        overheadMs(unit) + msOf(tests) < (overheadMs(unit) + msOf(unit.tests)) / 2;
      // A guess pays for loading the unit once more, so it must save more than that.
      const guessed = ordered
        .filter((reach) => {
          const { unit, tests } = reach;
          // A selection stops at its first failure, which on average comes early.
          const otherwiseMs = isNarrow(reach) ? msOf(tests) / 4 : unit.untilFailureMs;
          return tests.length > 1 && otherwiseMs > 4 * overheadMs(unit);
        })
        .flatMap((reach) =>
          reach.tests.filter(({ id }) => scores.has(id)).map(({ id }) => ({ ...reach, select: [id] })),
        )
        .sort((a, b) => scoreOf(b.select[0] ?? "") - scoreOf(a.select[0] ?? ""))
        .slice(0, guesses);
      const reaching = ordered.map((reach) =>
        isNarrow(reach) ? { ...reach, select: reach.tests.map(({ id }) => id) } : reach,
      );
      return [...guessed, ...reaching, ...ordered.filter(isNarrow)];
    },
    noteKill({ file, start }, unit, test) {
      addTo(kills, file, { start, unit, test });
    },
  };
}
