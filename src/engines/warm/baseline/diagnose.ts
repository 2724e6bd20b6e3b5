// Finds out why a unit failed, or ran stale code, at the baseline. Nothing else runs at the same time.
import { type RepeatBudget, repeats } from "../workers/repeats.ts";
import { failuresOf, type Site, sitesIn, type UnitResult } from "../workers/result.ts";
import { probesHit } from "./idle-time.ts";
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
  /** Whether it fails when repeated in one process, or runs code there that an earlier run left. */
  needsFresh: boolean;
  /** Files that even a new process runs an earlier version of. */
  staleFiles: string[];
}

const freshRuns = 3;
export const warmRuns: RepeatBudget = { least: 2, most: 16, withinMs: 1500 };

const failsIn = (runs: UnitResult[]): Site[] => [...new Set(runs.flatMap(sitesIn))];
const failsInAll = (runs: UnitResult[]): Site[] =>
  failsIn(runs).filter((site) => runs.every((run) => sitesIn(run).includes(site)));
const without = (sites: Site[], others: Site[]): Site[] => sites.filter((site) => !others.includes(site));

function failingAt(sites: Site[]): Failing {
  return { tests: sites.filter((site) => site !== undefined), outsideTests: sites.includes(undefined) };
}

export const isFailing = ({ tests, outsideTests }: Failing): boolean => outsideTests || tests.length > 0;

/** Probes were hit when the sources had none: the code of an earlier run, or a build of it, is still in use. */
const isStale = (run: UnitResult | undefined): boolean => run !== undefined && probesHit(run).length > 0;
const isClean = (run: UnitResult): boolean => failuresOf(run).length === 0 && !isStale(run);

const runsOf = ({ probed, guarded }: Surveyed): UnitResult[] => (guarded ? [probed, guarded] : [probed]);

export const isTroubled = (surveyed: Surveyed): boolean =>
  failsIn(runsOf(surveyed)).length > 0 || isStale(surveyed.guarded);

/** For a unit that is not troubled. */
export function healthy(surveyed: Surveyed): Diagnosis {
  const none = failingAt([]);
  const unit = measure(surveyed, surveyed.probed, surveyed.guarded ?? surveyed.probed);
  return {
    unit: { ...unit, origin: "healthy" },
    always: none,
    flaky: none,
    inCompany: none,
    needsFresh: false,
    staleFiles: [],
  };
}

function runFresh(
  { workers: [worker] }: BaselineSetup,
  all: Map<string, Buffer>,
  unit: Timed,
): Promise<UnitResult> {
  worker.renew();
  return record(worker, all, unit);
}

async function repeatWarm({ workers, texts, clock }: BaselineSetup, unit: Timed): Promise<UnitResult[]> {
  const runs: UnitResult[] = [];
  for (const _ of repeats(clock, warmRuns)) runs.push(await record(workers[0], texts.guarded, unit));
  return runs;
}

/** Runs the unit in new processes, and over and over in one. New ones are slow, so they wait for a second failure. */
async function runAlone(
  setup: BaselineSetup,
  { guarded, ...unit }: Surveyed,
): Promise<{ fresh: UnitResult[]; warm: UnitResult[] }> {
  if (!isStale(guarded)) {
    const warm = await repeatWarm(setup, unit);
    if (warm.every(isClean)) return { fresh: [], warm };
  }
  const fresh: UnitResult[] = [];
  while (fresh.length < freshRuns) fresh.push(await runFresh(setup, setup.texts.guarded, unit));
  return { fresh, warm: await repeatWarm(setup, unit) };
}

/** A run with probes that fails only where it is `expected` to, if three tries give one. */
async function probedRun(
  setup: BaselineSetup,
  { probed, ...unit }: Surveyed,
  expected: Site[],
): Promise<UnitResult> {
  const isUsable = (run: UnitResult): boolean =>
    !run.earlyEnd && without(sitesIn(run), expected).length === 0;
  if (isUsable(probed)) return probed;
  const again = await record(setup.workers[0], setup.texts.probed, unit);
  return isUsable(again) ? again : runFresh(setup, setup.texts.probed, unit);
}

export async function diagnose(setup: BaselineSetup, surveyed: Surveyed): Promise<Diagnosis> {
  const { fresh, warm } = await runAlone(setup, surveyed);
  const alone = [...fresh, ...warm];
  const always = failsInAll(alone);
  const whenRepeated = without(failsInAll(warm), failsIn(fresh));
  const expected = without(failsIn(alone), whenRepeated);
  const needsFresh = whenRepeated.length > 0 || isStale(surveyed.guarded);

  const probed = await probedRun(setup, surveyed, expected);
  const failsWithProbes = without(sitesIn(probed), expected).length > 0;
  const unit = measure(surveyed, probed, alone.find(({ reply }) => reply) ?? surveyed.guarded ?? probed);
  const unexplained = runsOf(surveyed).filter((run) => without(sitesIn(run), expected).length > 0);

  return {
    unit: {
      ...unit,
      // A test that fails stops early, so the run says too little of what it reaches.
      untraceable: unit.untraceable || failsWithProbes,
      unopened: undefined,
      ms: needsFresh ? unit.ms : (warm.at(-1)?.ms ?? unit.ms),
    },
    always: failingAt(always),
    flaky: failingAt(without(expected, always)),
    inCompany: failingAt(needsFresh || failsWithProbes ? [] : failsIn(unexplained)),
    needsFresh,
    staleFiles: [...new Set(fresh.flatMap(probesHit).map(setup.texts.fileOf))],
  };
}
