import type { Mutant } from "../../model/mutant.ts";
import type { Attempt, Attempts, Detection } from "./attempt.ts";
import type { Reach } from "./reach.ts";
import { keyOf, type Trial, type TrialPlanner } from "./trials.ts";

/** What all the workers of one engine learn together. */
export interface Knowledge {
  planner: TrialPlanner;
  flaky: Set<string>;
  /** Tests that might have been flaky, and have passed many times in a row. */
  steady: Set<string>;
  /** By key: whether a selection of tests passes without any mutant. */
  selections: Map<string, boolean>;
  tellsDependency(mutant: Mutant): boolean;
}

export interface Bench extends Attempts {
  /** The next run will be the first of a new process. */
  renew(): Promise<void>;
}

export interface Kill extends Attempt {
  trial: Trial;
  detection: Detection;
}

export type Judgement = Kill | { survived: Attempt[] };

/** A test that may be flaky must fail this often in a row. */
const chancyFailures = 3;
const flakinessRuns = { least: 3, most: 24, withinMs: 1000 };

export function isChancy({ unit }: Trial, { test }: Detection): boolean {
  return (
    unit.nondeterministic ||
    unit.tests.some(({ id, nondeterministic }) => nondeterministic && (test === undefined || id === test))
  );
}

/** Repeats a trial without any mutant, and returns the first failure. */
export async function failureByChance(bench: Bench, trial: Trial): Promise<Detection | undefined> {
  const until = performance.now() + flakinessRuns.withinMs;
  for (
    let runs = 0;
    runs < flakinessRuns.least || (runs < flakinessRuns.most && performance.now() < until);
    runs++
  ) {
    if (trial.unit.mode === "fresh") await bench.renew();
    const { detection } = await bench.run(trial);
    if (detection) return detection;
  }
  return undefined;
}

/**
 * Takes a mutant through its trials until one detects it. A kill still has to be trusted by a control.
 * With `careful`, every run has a process of its own.
 */
export async function judge(
  bench: Bench,
  knowledge: Knowledge,
  mutant: Mutant,
  reaches: Reach[],
  careful: boolean,
): Promise<Judgement> {
  async function attempt(trial: Trial, fresh: boolean, patient = false): Promise<Attempt> {
    if (fresh || trial.unit.mode === "fresh") await bench.renew();
    return bench.run(trial, mutant, patient);
  }

  /** Runs a trial as often as it takes to believe its result. */
  async function settle(trial: Trial, fresh: boolean): Promise<Attempt> {
    let last = await attempt(trial, fresh);
    const first = last.detection;
    if (!first || first.cause === "endless") return last;
    const byClock = first.cause === "clock" || /timed? ?out/i.test(first.reason);
    if (byClock || first.cause === "crash") return attempt(trial, fresh, true);
    if (!isChancy(trial, first)) return last;

    for (let failures = 1; failures < chancyFailures && last.detection; failures++)
      last = await attempt(trial, fresh);
    if (last.detection) return last;
    // It failed and then passed. The test is flaky, or the mutant makes it so.
    const fluke = await failureByChance(bench, trial);
    if (fluke?.test === undefined || knowledge.flaky.has(fluke.test)) return last;
    knowledge.flaky.add(fluke.test);
    return settle(trial, fresh);
  }

  const trials = knowledge.planner
    .plan(mutant, reaches)
    .filter((trial) => knowledge.selections.get(keyOf(trial)) !== false || !trial.select);
  const survived: Attempt[] = [];
  const anew = !careful && knowledge.tellsDependency(mutant) ? trials.filter(({ select }) => !select) : [];
  for (const [index, trial] of [...trials, ...anew].entries()) {
    if (index === trials.length) await bench.renew();
    const result = await settle(trial, careful);
    if (result.detection) return { ...result, detection: result.detection, trial };
    survived.push(result);
  }
  return { survived };
}
