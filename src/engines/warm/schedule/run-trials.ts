// Takes one mutant through its trials, and repeats each until its result can be believed.
import type { Mutant } from "../../../model/mutant.ts";
import { mayBeFlaky } from "../baseline/profile.ts";
import { failureByChance, runControl, type TrialContext } from "./flakiness.ts";
import { keyOf, type Trial, type TrialFailure, type TrialResult } from "./trial.ts";

/**
 * Which runs get a new process, besides those of a unit that always needs one. With `survival`, a whole unit that has
 * passed on changed state is run again in one. With `any-verdict`, so is a trial that has failed on retained state.
 */
export type Isolation = "survival" | "any-verdict" | "every-run";

/** A test that may be flaky must fail this often in a row: until it has been shown to be steady, and afterwards. */
const failuresInARow = { doubted: 3, steady: 2 };

/** A busy machine or an earlier mutant can cause these, and a test's own timeout too. */
function mayBeTheMachine({ cause, message }: TrialFailure): boolean {
  return cause !== "failed" || /timed? ?out/i.test(message);
}

async function runOnce(
  { executor }: TrialContext,
  trial: Trial,
  mutant: Mutant,
  { isolated, patient }: { isolated: boolean; patient: boolean },
): Promise<TrialResult> {
  if (isolated || trial.unit.mode === "fresh") await executor.renew();
  return executor.run(trial, mutant, patient);
}

async function settle(
  context: TrialContext,
  trial: Trial,
  mutant: Mutant,
  isolated: boolean,
): Promise<TrialResult> {
  const { knowledge } = context;
  const run = (patient: boolean, what: Trial = trial): Promise<TrialResult> =>
    runOnce(context, what, mutant, { isolated, patient });

  let result = await run(false);
  const { failure } = result;
  if (!failure || failure.cause === "endless") return result;
  if (mayBeTheMachine(failure)) return run(true);
  // Most applications read the date. That alone is no reason for doubt in a suite that has proved steady.
  const isTrusted = trial.unit.coverage.onlyReadsClocks && !knowledge.expectsFlakiness();
  const isSuspect = !isTrusted && mayBeFlaky(trial.unit, failure.test);
  if (!failure.raced && !isSuspect) return result;

  // Only the test that failed is repeated, unless it needs the others or passes without them.
  const alone = failure.test === undefined ? trial : { ...trial, select: [failure.test] };
  const isSteady = knowledge.isSteady({ ...result, failure }) || !knowledge.expectsFlakiness();
  const needed = isSteady ? failuresInARow.steady : failuresInARow.doubted;
  let repeated = knowledge.passesAlone(alone) === false || keyOf(alone) === keyOf(trial) ? trial : alone;
  for (let failures = 1; failures < needed && result.failure; failures++) {
    const again = await run(false, repeated);
    if (!again.failure && repeated !== trial) result = await run(false, (repeated = trial));
    // A kill by one test shares its control with that test's other kills. One by a whole unit needs none.
    else if (repeated === trial || trial.select) result = again;
    if (!isSuspect && again.failure && !again.failure.raced) break;
  }
  if (result.failure) return result;
  // It failed and then passed. The test is flaky, or the mutant makes it so.
  const test = (await failureByChance(context, trial))?.test;
  if (test === undefined || knowledge.flaky.has(test)) return result;
  knowledge.noteFlaky(test);
  return settle(context, trial, mutant, isolated);
}

/** A mutant that no longer resets a dependency fails on what an earlier run has left there, and passes in a plain run. */
async function unlessRetainedStateKills(
  context: TrialContext,
  mutant: Mutant,
  result: TrialResult,
): Promise<TrialResult> {
  const { knowledge } = context;
  const { failure, retained } = result;
  if (!failure || !retained || !knowledge.doubtsRetainedState(retained)) return result;
  // With no sign of a change, only the likely cases are worth a new process: a reset that is gone, or a set-up that throws.
  const removesCode = /^[\s;{}]*$/.test(mutant.replacement);
  if (retained === "unknown" && !removesCode && failure.test !== undefined) return result;
  // The failure has been repeated as often as it needs to be, so one run is enough.
  const again = await runOnce(context, result.trial, mutant, { isolated: true, patient: true });
  knowledge.noteKillRetried(again.failure !== undefined);
  return again;
}

/** With the mutant, a test may need what an earlier one sets up. It then fails alone, and passes in a plain run. */
async function unlessWholePasses(
  context: TrialContext,
  mutant: Mutant,
  result: TrialResult,
  isolated: boolean,
): Promise<TrialResult> {
  const { executor, knowledge } = context;
  const { trial, failure } = result;
  const { select = [], ...all } = trial;
  const place = trial.unit.tests.findIndex(({ id }) => id === failure?.test);
  const missesEarlier =
    select.length > 0 && trial.unit.tests.slice(0, Math.max(0, place)).some(({ id }) => !select.includes(id));
  if (!missesEarlier || !(trial.unit.coverage.testsChangeState || knowledge.takeWholeCheck(trial.unit)))
    return result;
  const whole = await runOnce(context, all, mutant, { isolated, patient: true });
  if (whole.failure?.test === failure?.test) return whole;
  if (whole.failure) return settle(context, all, mutant, isolated);
  if (await runControl(executor, trial)) knowledge.notePassesAlone(trial, false);
  else knowledge.noteOrderMatters();
  return whole;
}

/** Gives the result of each trial, and stops at the first that fails. That kill still needs its controls. */
export async function runTrials(
  context: TrialContext,
  mutant: Mutant,
  planned: Trial[],
  isolation: Isolation,
): Promise<TrialResult[]> {
  const results: TrialResult[] = [];
  for (const trial of planned.filter((each) => context.knowledge.passesAlone(each) !== false)) {
    if (results.some((each) => each.trial.unit === trial.unit && !each.trial.select)) continue;
    const isolated = isolation === "every-run";
    const first = await unlessWholePasses(
      context,
      mutant,
      await settle(context, trial, mutant, isolated),
      isolated,
    );
    const result =
      isolation === "any-verdict" ? await unlessRetainedStateKills(context, mutant, first) : first;
    results.push(result);
    if (result.failure) return results;
  }
  // A dependency may remember what the original told it, and what the mutant no longer does.
  // Where that is unknown, survivors.ts confirms many survivors at once.
  for (const { trial } of results.filter((each) => each.retained === "changed" && !each.trial.select)) {
    const result = await settle(context, trial, mutant, true);
    results.push(result);
    if (result.failure) break;
  }
  return results;
}
