// How long the open cases will take. The baseline gives a first guess, and each trial corrects it. A count of verdicts
// would mislead: kills come first and in bursts, and a survivor may cost a hundred times as much.

import type { Forecast } from "../../model/baseline.ts";
import { memoize } from "../../util/collections.ts";
import type { Profile } from "../baseline/profile.ts";
import type { Case } from "./cases.ts";

export interface Forecaster {
  noteTrial(unit: Profile, ms: number, isKill: boolean): void;
  /** About how long a trial takes there. */
  msOfTrial(unit: Profile): number;
  /** Takes each case as it comes. */
  add(each: Case): void;
  /** Takes about how long swap will need for a mutant that is left to it. */
  noteDeferred(ms: number): void;
  forecast: Forecast;
}

interface Mean {
  sum: number;
  count: number;
}

const FORK_MS = 15;
/** Until this many trials have ended, it is only a guess. */
const TRIALS_TO_KNOW = 8;

export function createForecaster(now: () => number): Forecaster {
  const cases: Case[] = [];
  const own = memoize(
    (_unit: Profile) =>
      [
        { sum: 0, count: 0 },
        { sum: 0, count: 0 },
      ] as [passed: Mean, killed: Mean],
  );
  /** What trials have taken, over what the baseline made them seem to take. */
  const scales: [Mean, Mean] = [
    { sum: 0, count: 0 },
    { sum: 0, count: 0 },
  ];
  const usualMs = memoize(
    (unit: Profile) =>
      FORK_MS +
      Math.min(
        unit.ms,
        unit.tests.reduce((sum, { ms }) => sum + ms, 0),
      ),
  );
  const trials = { count: 0, ms: 0, kills: 0, lastAt: 0 };
  const deferredMs: number[] = [];
  let began: number | undefined;

  function costOf(unit: Profile, kind: 0 | 1): number {
    const guess = (usualMs(unit) * (scales[kind].sum + 1)) / (scales[kind].count + 1);
    return (own(unit)[kind].sum + guess) / (own(unit)[kind].count + 1);
  }

  return {
    add: (each) => ((began ??= now()), cases.push(each)),
    msOfTrial: (unit) => (costOf(unit, 0) + costOf(unit, 1)) / 2,
    noteDeferred: (ms) => void deferredMs.push(ms),
    noteTrial(unit, ms, isKill) {
      const kind = isKill ? 1 : 0;
      Object.assign(own(unit)[kind], { sum: own(unit)[kind].sum + ms, count: own(unit)[kind].count + 1 });
      Object.assign(scales[kind], { sum: scales[kind].sum + ms, count: scales[kind].count + usualMs(unit) });
      Object.assign(trials, {
        count: trials.count + 1,
        ms: trials.ms + ms,
        kills: trials.kills + kind,
        lastAt: now(),
      });
    },
    forecast() {
      if (began === undefined || trials.count < TRIALS_TO_KNOW) return undefined;
      const tried = cases.filter((each) => each.isDecided || each.held > 0 || each.results.length > 0);
      const passing = (tried.filter(({ results }) => results.length > 0).length + 1) / (tried.length + 3);
      const passCost = memoize((unit: Profile) => costOf(unit, 0));
      const msOf = (units: Profile[], hasPassed: boolean): number => {
        const all = units.reduce((sum, unit) => sum + passCost(unit), 0);
        return hasPassed || !units[0] ? all : passing * all + (1 - passing) * costOf(units[0], 1);
      };
      const open = cases.filter(({ isDecided }) => !isDecided);
      const leftMs = open.reduce(
        (sum, { held, todo, results }) => sum + (held > 0 ? 0 : msOf([...todo.keys()], results.length > 0)),
        0,
      );
      // This takes in the number of workers, and the runs that the trials fork from.
      const seconds = (ms: number): number => (ms * (now() - began!)) / trials.ms / 1000;
      // Nothing tells when a trial will end that has taken longer than all the rest should.
      if (now() - trials.lastAt > 2000 + 1000 * seconds(leftMs)) return undefined;
      return {
        seconds: seconds(leftMs) + deferredMs.reduce((sum, ms) => sum + ms, 0) / 1000,
        mutants: open.length + deferredMs.length,
        secondsForAnother: seconds(trials.ms + leftMs) / cases.length,
      };
    },
  };
}
