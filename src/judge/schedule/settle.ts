// Repeats a mutant's run until its result can be believed. Only chance makes that necessary, so most need no repeat.

import { systemClock } from "../../executors/warm/clock.ts";
import { type RepeatBudget, repeats } from "../../executors/warm/repeats.ts";
import type { Mutant } from "../../model/mutant.ts";
import { mayBeFlaky, type Profile } from "../baseline/profile.ts";
import type { Attempter } from "./attempts.ts";
import { isForked } from "./cases.ts";
import { expectsFlakiness, type Knowledge, noteUnsteady } from "./knowledge.ts";
import { tellApart } from "./tell-apart.ts";
import type { Attempt, Plan, TrialFailure } from "./trial.ts";

/** A test that may be flaky must fail this often in a row: until it has been shown to be steady, and afterwards. */
const failuresInARow = { doubted: 3, steady: 2 };

/** A machine that is slower than this has stalled, which the run notices by itself. */
const mostSlowdown = 8;

/** How often a test runs without any mutant, to show that it is steady, or that it is not. */
const controlRuns: RepeatBudget = { least: 3, most: 12, withinMs: 300 };
const oneRun: RepeatBudget = { least: 1, most: 1, withinMs: 0 };

/** The first failure in repeated runs without any mutant. `unsure` when one of them gave no result. */
export async function failureByChance(
  attempt: Attempter,
  test: string | undefined,
  budget = controlRuns,
): Promise<(TrialFailure & { hasPassed: boolean }) | "unsure" | undefined> {
  let hasPassed = false;
  for (const _ of repeats(systemClock, budget)) {
    const control = await attempt({ until: test === undefined ? undefined : [test] });
    if (!("result" in control)) return "unsure";
    if (control.result.failure) return { ...control.result.failure, hasPassed };
    hasPassed = true;
  }
  return undefined;
}

/** How often a mutant must fail in a row, and whether its test must first be seen to pass in such a process. */
function doubtsAbout(
  knowledge: Knowledge,
  unit: Profile,
  { test, raced, message, waitedMs = 0 }: TrialFailure,
): { failures: number; needsControl: boolean } {
  const isSteady = knowledge.steady.has(test ?? unit.id);
  const isUnsure = mayBeFlaky(unit, test);
  if (isUnsure && !isSteady && expectsFlakiness(knowledge))
    return { failures: failuresInARow.doubted, needsControl: true };
  // A busy machine can cause a timeout.
  const usualMs = unit.tests.find(({ id }) => id === test)?.ms ?? unit.ms;
  const isRaced = raced || (/timed? ?out/i.test(message) && waitedMs <= mostSlowdown * usualMs);
  // Most applications read the date. That alone is no reason for doubt in a suite that has proved steady.
  const isTrusted = !isUnsure || (unit.coverage.onlyReadsClocks && !expectsFlakiness(knowledge));
  return {
    failures: isRaced || !isTrusted ? failuresInARow.steady : 1,
    needsControl: !isSteady && (isUnsure || isRaced),
  };
}

async function settleFailure(
  knowledge: Knowledge,
  attempt: Attempter,
  { mutant, plan }: { mutant: Mutant; plan: Plan },
): Promise<Attempt> {
  let last = await attempt({ mutant });
  const { unit, failure } = "result" in last ? last.result : {};
  if (!unit || failure?.cause !== "failed") return last;
  const { failures, needsControl } = doubtsAbout(knowledge, unit, failure);
  for (let count = 1; count < failures && "result" in last && last.result.failure; count++)
    last = await attempt({ mutant });
  if (!("result" in last) || (last.result.failure && !needsControl)) return last;

  const stillFails = last.result.failure !== undefined;
  const isThorough = !stillFails || failures === failuresInARow.doubted;
  const byChance = await failureByChance(attempt, failure.test, isThorough ? controlRuns : oneRun);
  if (!byChance && stillFails) knowledge.steady.add(failure.test ?? unit.id);
  if (!byChance) return last;
  // A test that has only failed here may be failing because of the fork.
  const isProof = byChance !== "unsure" && (!isForked(plan) || !stillFails || byChance.hasPassed);
  if (!isProof && isForked(plan)) return { retry: { ...plan, origin: { from: "start" } } };
  if (!isProof) return { defer: "the tests gave no result without the mutant" };
  noteUnsteady(knowledge, unit, byChance.test);
  return stillFails ? { retry: plan } : last;
}

export async function settle(
  ...[knowledge, attempt, trial]: Parameters<typeof settleFailure>
): Promise<Attempt> {
  const last = await settleFailure(knowledge, attempt, trial);
  return "result" in last && !last.result.failure ? tellApart(knowledge, attempt, trial, last.result) : last;
}
