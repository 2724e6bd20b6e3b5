// Estimates the time of a run from what the unit's earlier runs took.
import type { TestRecord } from "../../worker/protocol.ts";
import type { Profile } from "./profile.ts";

interface Summary {
  ms: number;
  /** The share of the unit's tests that are in their suites, which are collected for their sake. */
  share: number;
}

const suiteSizes = new WeakMap<Profile, Map<string, number>>();
const summaries = new WeakMap<TestRecord[], Summary>();

export const suiteOf = ({ id }: TestRecord): string => id.slice(0, Math.max(0, id.lastIndexOf(" > ")));

function suitesOf(unit: Profile): Map<string, number> {
  let sizes = suiteSizes.get(unit);
  if (sizes) return sizes;
  suiteSizes.set(unit, (sizes = new Map()));
  for (const suite of unit.tests.map(suiteOf)) sizes.set(suite, (sizes.get(suite) ?? 0) + 1);
  return sizes;
}

function summaryOf(unit: Profile, tests: TestRecord[]): Summary {
  let summary = summaries.get(tests);
  if (summary) return summary;
  const sizes = [...new Set(tests.map(suiteOf))].map((suite) => suitesOf(unit).get(suite) ?? 0);
  summary = {
    ms: tests.reduce((sum, { ms }) => sum + ms, 0),
    share: sizes.reduce((sum, size) => sum + size, 0) / Math.max(1, unit.tests.length),
  };
  summaries.set(tests, summary);
  return summary;
}

/** In milliseconds, when `part` of the tests get to run. */
export function costOf(unit: Profile, tests: TestRecord[], part = 1): number {
  const { overheadMs, wholeOverheadMs } = unit;
  const { ms, share } = summaryOf(unit, tests);
  return Math.max(1, overheadMs) + share * (wholeOverheadMs - overheadMs) + part * ms;
}
