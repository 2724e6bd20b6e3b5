// Finds out why a unit failed at the baseline. Nothing else runs at the same time.

import { type RepeatBudget, repeats } from "../../executors/warm/repeats.ts";
import { failuresOf, type Site, sitesIn, type UnitResult } from "../../executors/warm/result.ts";
import { remembers } from "../../model/service.ts";
import { measure, type Measurements, type Profile } from "./profile.ts";
import type { BaselineSetup } from "./setup.ts";
import { record, type Surveyed, type Timed } from "./survey.ts";

/** Where a unit fails. */
export interface Failing {
  tests: string[];
  /** In an import or a hook, or by ending the process. */
  outsideTests: boolean;
}

export interface Diagnosis {
  unit: Measurements & Pick<Profile, "origin">;
  /** What fails in every run. */
  always: Failing;
  /** What both fails and passes with nothing else running. */
  flaky: Failing;
  /** What failed while other processes ran, and never again. */
  inCompany: Failing;
  /** Set when it has passed on a clean service, and fails on what it leaves there. */
  passesOnce?: boolean;
}

export const warmRuns: RepeatBudget = { least: 2, most: 16, withinMs: 1500 };

const failsIn = (runs: UnitResult[]): Site[] => [...new Set(runs.flatMap(sitesIn))];
const failsInAll = (runs: UnitResult[]): Site[] =>
  failsIn(runs).filter((site) => runs.every((run) => sitesIn(run).includes(site)));
const without = (sites: Site[], others: Site[]): Site[] => sites.filter((site) => !others.includes(site));

function failingAt(sites: Site[]): Failing {
  return { tests: sites.filter((site) => site !== undefined), outsideTests: sites.includes(undefined) };
}

export const isFailing = ({ tests, outsideTests }: Failing): boolean => outsideTests || tests.length > 0;

const runsOf = ({ run, again }: Surveyed): UnitResult[] => (again ? [run, again] : [run]);

export const isTroubled = (surveyed: Surveyed): boolean => failsIn(runsOf(surveyed)).length > 0;

export const passedOnService = ({ run }: Surveyed): boolean =>
  failuresOf(run).length === 0 && !!run.services?.some(remembers);

/** For a unit that is not troubled. */
export function healthy(surveyed: Surveyed): Diagnosis {
  const none = failingAt([]);
  const unit = measure(surveyed, surveyed.run, surveyed.again);
  return { unit: { ...unit, origin: "healthy" }, always: none, flaky: none, inCompany: none };
}

async function repeat(
  { workers, clock }: BaselineSetup,
  all: Map<string, Buffer>,
  unit: Timed,
): Promise<UnitResult[]> {
  const runs: UnitResult[] = [];
  for (const _ of repeats(clock, warmRuns)) runs.push(await record(workers[0], all, unit));
  return runs;
}

export async function diagnose(setup: BaselineSetup, surveyed: Surveyed): Promise<Diagnosis> {
  const { instrumented, originals } = setup.texts;
  const usual = await repeat(setup, instrumented, surveyed);
  if (failsInAll(usual).length > 0 && passedOnService(surveyed)) {
    const unit = measure(surveyed, surveyed.run, surveyed.again);
    return { ...healthy(surveyed), unit, always: failingAt(failsInAll(usual)), passesOnce: true };
  }
  const plain = failsInAll(usual).length > 0 ? await repeat(setup, originals, surveyed) : usual;
  const needsOriginals = without(failsInAll(usual), failsInAll(plain)).length > 0;
  const alone = needsOriginals ? plain : usual;
  // A test that fails stops early, so the run says too little of what it reaches.
  const [best = surveyed.run, second] = alone.toSorted((a, b) => failuresOf(a).length - failuresOf(b).length);
  const unit = measure(surveyed, best, second);
  const always = failsInAll(alone);
  return {
    unit: {
      ...unit,
      untraceable: unit.untraceable || needsOriginals,
      unopened: undefined,
      alone: undefined,
      needsOriginals,
    },
    always: failingAt(always),
    flaky: failingAt(without(failsIn(alone), always)),
    inCompany: failingAt(
      needsOriginals || unit.sharing ? [] : without(failsIn(runsOf(surveyed)), failsIn(alone)),
    ),
  };
}
