import type { Clock } from "../workers/clock.ts";
import { type RepeatBudget, repeats } from "../workers/repeats.ts";
import type { Executor } from "./executor.ts";
import type { Knowledge } from "./knowledge.ts";
import type { Trial, TrialFailure } from "./trial.ts";

/** All that a decision about one worker's runs may use. */
export interface TrialContext {
  executor: Executor;
  knowledge: Knowledge;
  clock: Clock;
}

const flakinessRuns: RepeatBudget = { least: 3, most: 24, withinMs: 1000 };

/** Runs a trial without any mutant, and returns its failure if it has one. */
export async function runControl(executor: Executor, trial: Trial): Promise<TrialFailure | undefined> {
  if (trial.unit.mode === "fresh") await executor.renew();
  return (await executor.run(trial)).failure;
}

/** Repeats a trial without any mutant, and returns the first failure. */
export async function failureByChance(
  { executor, clock }: TrialContext,
  trial: Trial,
): Promise<TrialFailure | undefined> {
  for (const _ of repeats(clock, flakinessRuns)) {
    const failure = await runControl(executor, trial);
    if (failure) return failure;
  }
  return undefined;
}
