// Estimates the time of a run from what the unit's earlier runs took.
import { memoizeWeakly } from "../../../util/collections.ts";
import type { TestRecord } from "../../../worker/protocol.ts";
import type { Profile } from "../baseline/profile.ts";
import type { Trial } from "./trial.ts";

export interface Costs {
  /** In milliseconds, when only `part` of the tests get to run. */
  of(unit: Profile, tests: TestRecord[], part?: number): number;
  /** Learns from a run that spent this long outside its tests. */
  noteOverhead(trial: Trial, ms: number): void;
}

/** The least time that a unit has spent outside its tests: in any run, and in a whole one, which collects every test. */
interface Overhead {
  least: number;
  whole: number;
}

export function createCosts(): Costs {
  const overheadOf = memoizeWeakly((unit: Profile): Overhead => ({
    least: unit.overheadMs,
    whole: unit.overheadMs,
  }));
  // Plans ask about the same lists of tests for mutant after mutant.
  const msOf = memoizeWeakly((tests: TestRecord[]) => tests.reduce((sum, { ms }) => sum + ms, 0));

  return {
    of(unit, tests, part = 1) {
      const { least, whole } = overheadOf(unit);
      const share = Math.min(1, tests.length / Math.max(1, unit.tests.length));
      // Plans divide by a cost, so no run is free.
      return Math.max(1, least) + share * (whole - least) + part * msOf(tests);
    },
    noteOverhead({ unit, select }, ms) {
      const overhead = overheadOf(unit);
      overhead.least = Math.min(overhead.least, ms);
      if (!select) overhead.whole = Math.min(overhead.whole, ms);
    },
  };
}
