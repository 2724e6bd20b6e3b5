// The global through which a test file that `mutest suggest` has rewritten hands over its values and its modules.
import { orElse } from "../../util/disk.ts";
import { moveDate } from "../clock/clocks.ts";
import {
  type Facts,
  REPLAYED,
  RESULT,
  type Studied,
  type Study,
  studyGlobal,
  UNSTEADY,
} from "../core/study.ts";
import { createCaller, thrownFacts } from "./caller.ts";
import { differencesOf, factsOf, pageFacts } from "./facts.ts";
import { search, tellingDifference } from "./search.ts";

/** Another year, month, weekday and hour. */
const laterMs = ((402 * 24 + 7) * 60 + 13) * 60_000;
const differencesKept = 3;

export interface Studying {
  studied: Studied;
  /** Whether a mutant has shown all that is asked of it. */
  hasEnough(): boolean;
  expose(realm: typeof globalThis): void;
}

export function startStudy({ expected, replay = [], ...study }: Study): Studying {
  const studied: Studied = { facts: {}, differences: {}, found: {}, tried: [], covered: [] };
  const hidden = new Set(study.hidden);
  if (study.isLater) moveDate(laterMs);

  function note(place: number, look: () => Facts): void {
    if (!expected) return void (studied.facts[place] = look());
    const differences = differencesOf(expected[place] ?? {}, expected[place] ? look() : {}).filter(
      ({ original }) => original !== UNSTEADY,
    );
    if (differences.length > 0) studied.differences[place] = differences.slice(0, differencesKept);
  }

  const hooksFor = (realm: typeof globalThis): object => ({
    through: (place: number, result: unknown): unknown => (
      note(place, () => factsOf({ [RESULT]: result }, hidden)),
      result
    ),

    threw: (place: number, error: unknown): unknown => (note(place, () => thrownFacts(error) ?? {}), error),

    /** `readers` give the variables in sight, each of which may have yet to be set. */
    see(place: number, readers: Record<string, () => unknown>): void {
      const subjects = Object.fromEntries(
        Object.entries(readers).map(([name, read]) => [name, orElse(read, () => {})]),
      );
      note(place, () => ({ ...factsOf(subjects, hidden), ...pageFacts(realm) }));
    },

    /** `modules` are pairs of a loader and, by local name, the exports to take. */
    async explore(modules: [load: () => unknown, names: Record<string, string>][]): Promise<void> {
      const names: Record<string, unknown> = {};
      const compile = createCaller(realm, names, hidden);
      for (const [load, wanted] of modules) {
        const module = (await Promise.resolve()
          .then(load)
          .catch(() => undefined)) as Record<string, unknown> | undefined;
        for (const [local, name] of Object.entries(module ? wanted : {}))
          names[local] =
            name === "*" ? module : name === "default" ? (module?.default ?? module) : module?.[name];
      }
      if (study.search) await search(study.search, compile, studied);
      for (const tried of replay) {
        const difference = tellingDifference(tried, await compile(tried.program)());
        if (difference) return void (studied.found[REPLAYED] = { ...difference, program: tried.program });
      }
    },
  });

  return {
    studied,
    hasEnough: () => !!study.endsAtDifference && Object.keys(studied.differences).length > 0,
    expose: (realm) =>
      void Object.defineProperty(realm, studyGlobal, { value: hooksFor(realm), configurable: true }),
  };
}
