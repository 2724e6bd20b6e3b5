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
  /** It failed in company, and nothing else explains that. */
  clashed: boolean;
}

const freshRuns = 3;
const warmRuns = { least: 2, most: 16, withinMs: 3000 };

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

  const cold: Timed[] = [];
  while (cold.length < freshRuns) cold.push(await fresh(texts.guarded));
  const warm: Timed[] = [];
  const until = performance.now() + warmRuns.withinMs;
  while (warm.length < warmRuns.least || (warm.length < warmRuns.most && performance.now() < until)) {
    warm.push(await record(worker, texts.guarded, id));
  }

  const failing = tally([...cold, ...warm]).always;
  const secondTime = tally(warm).always.filter((test) => cold.every((run) => !failedIn(run).includes(test)));
  const flaky = tally([...cold, ...warm]).sometimes.filter((test) => !secondTime.includes(test));
  const explained = (run: Timed): boolean =>
    failedIn(run).every((test) => [...failing, ...flaky].includes(test));

  const probed =
    explained(surveyed.probed) && replyOf(surveyed.probed) ? surveyed.probed : await fresh(texts.probed);
  const profile = profileOf(id, probed, cold.find((run) => replyOf(run)) ?? surveyed.guarded);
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
    clashed: !needsFresh && explained(probed) && ![surveyed.probed, surveyed.guarded].every(explained),
  };
}
