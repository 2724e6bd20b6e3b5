// Finds out why a unit failed, or ran stale code, at the baseline. Nothing else runs meanwhile.
import { failuresOf, type Profile, profileOf, replyOf, staleProbes, type Timed } from "./profile.ts";
import { record, type Surveyed } from "./survey.ts";
import type { Texts } from "./texts.ts";
import type { Worker } from "./worker.ts";

export interface Diagnosis {
  profile: Profile;
  /** Test ids. The empty id stands for a failure outside any test. */
  flaky: string[];
  failing: string[];
  /** Files that even a new process runs an earlier version of. */
  staleFiles: string[];
  /** Tests that failed once, while other processes ran, and never again. */
  once: string[];
}

const freshRuns = 3;
const warmRuns = { least: 2, most: 16, withinMs: 1500 };

const failedIn = (run: Timed): string[] => failuresOf(run).map(({ test }) => test ?? "");
const isClean = (run: Timed): boolean => failedIn(run).length === 0 && staleProbes(run).length === 0;

export const isTroubled = ({ probed, guarded }: Surveyed): boolean =>
  failedIn(probed).length > 0 || !isClean(guarded);

function tally(runs: Timed[]): { always: string[]; sometimes: string[] } {
  const failed = [...new Set(runs.flatMap(failedIn))];
  const always = failed.filter((test) => runs.every((run) => failedIn(run).includes(test)));
  return { always, sometimes: failed.filter((test) => !always.includes(test)) };
}

export async function diagnose(worker: Worker, texts: Texts, surveyed: Surveyed): Promise<Diagnosis> {
  const { id } = surveyed;
  const fresh = (all: Map<string, Buffer>): Promise<Timed> => (worker.renew(), record(worker, all, id));

  async function repeated(): Promise<Timed[]> {
    const runs: Timed[] = [];
    const until = performance.now() + warmRuns.withinMs;
    while (runs.length < warmRuns.least || (runs.length < warmRuns.most && performance.now() < until)) {
      runs.push(await record(worker, texts.guarded, id));
    }
    return runs;
  }

  // New processes are slow to come by, and needed only when the trouble shows again.
  let warm = staleProbes(surveyed.guarded).length > 0 ? [] : await repeated();
  const cold: Timed[] = [];
  if (warm.length === 0 || !warm.every(isClean)) {
    while (cold.length < freshRuns) cold.push(await fresh(texts.guarded));
    warm = await repeated();
  }

  const failing = tally([...cold, ...warm]).always;
  const secondTime = tally(warm).always.filter((test) => cold.every((run) => !failedIn(run).includes(test)));
  const flaky = tally([...cold, ...warm]).sometimes.filter((test) => !secondTime.includes(test));
  const explained = (run: Timed): boolean =>
    failedIn(run).every((test) => [...failing, ...flaky].includes(test));

  const isUsable = (run: Timed): boolean => explained(run) && replyOf(run) !== undefined;
  let { probed } = surveyed;
  if (!isUsable(probed)) probed = await record(worker, texts.probed, id);
  if (!isUsable(probed)) probed = await fresh(texts.probed);
  const profile = profileOf(id, probed, [...cold, ...warm].find(replyOf) ?? surveyed.guarded);
  const needsFresh = secondTime.length > 0 || staleProbes(surveyed.guarded).length > 0;
  // A test that fails stops early, so the run says too little of what it reaches.
  profile.blind ||= !explained(probed);
  profile.mode = flaky.includes("") ? "swap" : needsFresh ? "fresh" : "warm";
  if (!needsFresh) profile.ms = warm.at(-1)?.ms ?? profile.ms;

  return {
    profile,
    flaky: flaky.filter(Boolean),
    failing,
    staleFiles: [...new Set(cold.flatMap(staleProbes).map(texts.fileOf))],
    once:
      needsFresh || !explained(probed)
        ? []
        : [surveyed.probed, surveyed.guarded].filter((run) => !explained(run)).flatMap(failedIn),
  };
}
