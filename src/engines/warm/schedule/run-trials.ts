// Takes one mutant through its trials, and repeats each until its result can be believed.
import type { Mutant } from "../../../model/mutant.ts";
import { mayBeFlaky } from "../baseline/profile.ts";
import { failureByChance, type TrialContext } from "./flakiness.ts";
import type { Trial, TrialFailure, TrialResult } from "./trial.ts";

/**
 * When a mutant gets a new process, besides the runs of a unit that always needs one. `to-confirm` repeats the whole
 * units of a survivor in a new process, and `every-run` gives each run its own.
 */
export type Isolation = "none" | "to-confirm" | "every-run";

/** A test that may be flaky must fail this often in a row. */
const failuresInARow = 3;

/** A busy machine or an earlier mutant can cause these, and a test's own timeout too. */
function mayBeTheMachine({ cause, message }: TrialFailure): boolean {
  return cause !== "failed" || /timed? ?out/i.test(message);
}

async function settle(
  context: TrialContext,
  trial: Trial,
  mutant: Mutant,
  isolated: boolean,
): Promise<TrialResult> {
  const { executor, knowledge } = context;
  async function run(patient: boolean): Promise<TrialResult> {
    if (isolated || trial.unit.mode === "fresh") await executor.renew();
    return executor.run(trial, mutant, patient);
  }

  let result = await run(false);
  const { failure } = result;
  if (!failure || failure.cause === "endless") return result;
  if (mayBeTheMachine(failure)) return run(true);
  if (!mayBeFlaky(trial.unit, failure.test)) return result;

  for (let failures = 1; failures < failuresInARow && result.failure; failures++) result = await run(false);
  if (result.failure) return result;
  // It failed and then passed. The test is flaky, or the mutant makes it so.
  const test = (await failureByChance(context, trial))?.test;
  if (test === undefined || knowledge.flaky.has(test)) return result;
  knowledge.noteFlaky(test);
  return settle(context, trial, mutant, isolated);
}

/** Gives the result of each trial, and stops at the first that fails. That kill still needs its controls. */
export async function runTrials(
  context: TrialContext,
  mutant: Mutant,
  planned: Trial[],
  isolation: Isolation,
): Promise<TrialResult[]> {
  const trials = planned.filter((trial) => context.knowledge.passesAlone(trial) !== false);
  const confirming = isolation === "to-confirm" ? trials.filter(({ select }) => !select) : [];
  const results: TrialResult[] = [];
  for (const trial of [...trials, ...confirming]) {
    if (results.length === trials.length) await context.executor.renew();
    const result = await settle(context, trial, mutant, isolation === "every-run");
    results.push(result);
    if (result.failure) break;
  }
  return results;
}
