// Estimates the time of a run from what the unit's earlier runs took.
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

interface Summary {
  ms: number;
  /** The share of the unit's tests that are in their suites, which are collected for their sake. */
  share: number;
}

export const suiteOf = ({ id }: TestRecord): string => id.slice(0, Math.max(0, id.lastIndexOf(" > ")));

/** Plans ask about the same units and lists of tests for mutant after mutant. */
function remembered<Key extends object, Value>(
  known: WeakMap<Key, Value>,
  key: Key,
  make: () => Value,
): Value {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

function suiteSizesOf(unit: Profile): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const suite of unit.tests.map(suiteOf)) sizes.set(suite, (sizes.get(suite) ?? 0) + 1);
  return sizes;
}

export function createCosts(): Costs {
  const overheads = new WeakMap<Profile, Overhead>();
  const suiteSizes = new WeakMap<Profile, Map<string, number>>();
  const summaries = new WeakMap<TestRecord[], Summary>();
  const overheadOf = (unit: Profile): Overhead =>
    remembered(overheads, unit, () => ({ least: unit.overheadMs, whole: unit.overheadMs }));

  function summarise(unit: Profile, tests: TestRecord[]): Summary {
    const sizes = remembered(suiteSizes, unit, () => suiteSizesOf(unit));
    const collected = [...new Set(tests.map(suiteOf))].reduce(
      (sum, suite) => sum + (sizes.get(suite) ?? 0),
      0,
    );
    return {
      ms: tests.reduce((sum, { ms }) => sum + ms, 0),
      share: collected / Math.max(1, unit.tests.length),
    };
  }

  return {
    of(unit, tests, part = 1) {
      const { least, whole } = overheadOf(unit);
      const { ms, share } = remembered(summaries, tests, () => summarise(unit, tests));
      // Plans divide by a cost, so no run is free.
      return Math.max(1, least) + share * (whole - least) + part * ms;
    },
    noteOverhead({ unit, select }, ms) {
      const overhead = overheadOf(unit);
      overhead.least = Math.min(overhead.least, ms);
      if (!select) overhead.whole = Math.min(overhead.whole, ms);
    },
  };
}
