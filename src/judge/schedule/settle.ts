// Repeats a mutant's run until its result can be believed. Only chance makes that necessary, so most need no repeat.
import { systemClock } from "../../executors/warm/clock.ts";
import { type RepeatBudget, repeats } from "../../executors/warm/repeats.ts";
import type { Mutant } from "../../model/mutant.ts";
import { mayBeFlaky, type Profile } from "../baseline/profile.ts";
import type { Attempter } from "./attempts.ts";
import { isForked } from "./cases.ts";
import { expectsFlakiness, type Knowledge, noteUnsteady } from "./knowledge.ts";
import type { Attempt, Plan, TrialFailure } from "./trial.ts";

/** A test that may be flaky must fail this often in a row: until it has been shown to be steady, and afterwards. */
const failuresInARow = { doubted: 3, steady: 2 };

/** How often a test runs without any mutant, to show that it is steady, or that it is not. */
const controlRuns: RepeatBudget = { least: 3, most: 12, withinMs: 300 };

/** The first failure in repeated runs without any mutant. `unsure` when one of them gave no result. */
export async function failureByChance(
  attempt: Attempter,
  test: string | undefined,
  budget = controlRuns,
): Promise<TrialFailure | "unsure" | undefined> {
  for (const _ of repeats(systemClock, budget)) {
    const control = await attempt({ until: test === undefined ? undefined : [test] });
    if (!("result" in control)) return "unsure";
    if (control.result.failure) return control.result.failure;
  }
  return undefined;
}

function isSuspect(knowledge: Knowledge, unit: Profile, { test }: TrialFailure): boolean {
  // Most applications read the date. That alone is no reason for doubt in a suite that has proved steady.
  return mayBeFlaky(unit, test) && !(unit.coverage.onlyReadsClocks && !expectsFlakiness(knowledge));
}

export async function settle(
  knowledge: Knowledge,
  attempt: Attempter,
  { mutant, plan }: { mutant: Mutant; plan: Plan },
): Promise<Attempt> {
  const first = await attempt({ mutant });
  const { unit, failure } = "result" in first ? first.result : {};
  if (!unit || failure?.cause !== "failed") return first;
  const key = failure.test ?? unit.id;
  // A busy machine can cause a timeout.
  const isRaced = failure.raced || /timed? ?out/i.test(failure.message);
  if (
    !isRaced &&
    !isSuspect(knowledge, unit, failure) &&
    !(mayBeFlaky(unit, failure.test) && !knowledge.steady.has(key))
  )
    return first;

  const isDoubted =
    mayBeFlaky(unit, failure.test) && !knowledge.steady.has(key) && expectsFlakiness(knowledge);
  const needed = isDoubted
    ? failuresInARow.doubted
    : isRaced || isSuspect(knowledge, unit, failure)
      ? failuresInARow.steady
      : 1;
  let last = first;
  for (let failures = 1; failures < needed && "result" in last && last.result.failure; failures++)
    last = await attempt({ mutant });
  if (!("result" in last) || (last.result.failure && knowledge.steady.has(key))) return last;

  // Either it passed after all, or this test has yet to show that it passes in such a process without the mutant.
  const isThorough = isDoubted || !last.result.failure;
  const byChance = await failureByChance(
    attempt,
    failure.test,
    isThorough ? controlRuns : { least: 1, most: 1, withinMs: 0 },
  );
  if (!byChance && last.result.failure) knowledge.steady.add(key);
  if (!byChance) return last;
  // A test that has only failed here may be failing because of the fork.
  if (isForked(plan) && (last.result.failure || byChance === "unsure"))
    return { retry: { ...plan, origin: { from: "start" } } };
  if (byChance === "unsure") return { defer: "The tests gave no result without the mutant." };
  noteUnsteady(knowledge, unit, byChance.test);
  return last.result.failure ? { retry: plan } : last;
}
