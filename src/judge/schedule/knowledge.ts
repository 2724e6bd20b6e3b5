import { remembers, type Service } from "../../model/service.ts";
import type { Profile, Sharing } from "../baseline/profile.ts";

/** What all the workers of one engine learn about the tests after the baseline. Nothing else holds such state. */
export interface Knowledge {
  /** Ids of the tests that have both passed and failed without any mutant. One failure of theirs counts for nothing. */
  flaky: Set<string>;
  /** Tests that may be flaky, and have passed several times in a row without any mutant. A unit's id stands for its hooks. */
  steady: Set<string>;
  /** Units that have failed outside any test without any mutant, so that only the swap engine can speak for them. */
  unreliable: Set<Profile>;
  /** For each unit, how often a run has failed after it had paused, and passed without a pause. */
  upsets: Map<Profile, number>;
  /** Units that have turned out to deal with a clock that mutest does not drive. */
  realTime: Set<Profile>;
  /** Units that have turned out to use a service only with some mutant. */
  sharing: Map<Profile, Sharing>;
}

export function createKnowledge(flakyAtBaseline: Iterable<string>): Knowledge {
  return {
    flaky: new Set(flakyAtBaseline),
    steady: new Set(),
    unreliable: new Set(),
    upsets: new Map(),
    realTime: new Set(),
    sharing: new Map(),
  };
}

export const needsSwap = ({ unreliable }: Knowledge, unit: Profile): boolean =>
  unit.mode === "swap" || unreliable.has(unit);

export const sharingOf = ({ sharing }: Knowledge, unit: Profile): Sharing | undefined =>
  sharing.get(unit) ?? unit.sharing;

/** Those in which a mutant can leave something behind. */
export const lastingServices = (knowledge: Knowledge, unit: Profile): Service[] =>
  sharingOf(knowledge, unit)?.services.filter(remembers) ?? [];

/** Once may be chance. */
export const mindsPauses = ({ upsets }: Knowledge, unit: Profile): boolean => (upsets.get(unit) ?? 0) > 1;

/** Most suites read a clock or make random ids everywhere, and are not flaky. */
const testsToTrustSuite = 4;

export const expectsFlakiness = ({ flaky, steady }: Knowledge): boolean =>
  flaky.size > 0 || steady.size < testsToTrustSuite;

/** A test, or a unit outside its tests, has failed without any mutant. */
export function noteUnsteady(knowledge: Knowledge, unit: Profile, test: string | undefined): void {
  if (test === undefined) knowledge.unreliable.add(unit);
  else knowledge.flaky.add(test);
}
