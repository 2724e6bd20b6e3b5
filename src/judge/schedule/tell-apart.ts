// A flaky test may still be the one that kills a mutant: it then fails every time, and not only now and then.

import type { Mutant } from "../../model/mutant.ts";
import type { Failure } from "../../runtime/core/protocol.ts";
import { testOf } from "../../runtime/core/test-id.ts";
import type { Attempter } from "./attempts.ts";
import { isForked } from "./cases.ts";
import type { Knowledge } from "./knowledge.ts";
import type { Attempt, Plan, TrialResult } from "./trial.ts";

/** A kill needs this small a chance that the failures would have fallen so by luck. */
const byLuck = 1 / 1000;
const mostPairs = 60;
/** A test that fails this often in every child of one process may owe that to their parent. */
const pairsInForks = 4;

/** If the mutant made no difference: the chance that all its runs were among those that failed. */
export function chanceOfAllFailing(withMutant: number, controls: number, failedControls: number): number {
  let chance = 1;
  for (let run = 0; run < withMutant; run++)
    chance *= (withMutant + failedControls - run) / (withMutant + controls - run);
  return chance;
}

const failsIn = ({ excused = [] }: TrialResult, test?: string): boolean =>
  excused.some((each) => each.test === test);

/** `first` has passed, but for flaky tests. */
export async function tellApart(
  { flaky }: Knowledge,
  attempt: Attempter,
  { mutant, plan }: { mutant: Mutant; plan: Plan },
  first: TrialResult,
): Promise<Attempt> {
  let suspects = (first.excused ?? []).filter(({ test = "" }) => flaky.has(test));
  const controls: TrialResult[] = [];
  const failedControls = ({ test }: Failure): number => controls.filter((each) => failsIn(each, test)).length;

  while (suspects.length > 0) {
    const pairs = controls.length;
    const killer = suspects.find(
      (each) => chanceOfAllFailing(pairs + 1, pairs, failedControls(each)) < byLuck,
    );
    if (killer) return { result: { ...first, failure: { ...killer, cause: "failed", isToldApart: true } } };
    if (isForked(plan) && pairs === pairsInForks && suspects.some((each) => failedControls(each) === pairs))
      return { retry: { ...plan, origin: { from: "start" } } };
    if (pairs === mostPairs) {
      const { file, name } = testOf(suspects[0]?.test ?? "");
      return {
        result: {
          ...first,
          noVerdict: `${file} > ${name} always fails with it, but too often without it to tell.`,
        },
      };
    }

    const pair = [{ mutant }, { until: suspects.flatMap(({ test }) => test ?? []) }];
    // A test that fails every other time must not always fail for the same side.
    for (const what of pairs % 2 === 0 ? pair : pair.toReversed()) {
      const tried = await attempt(what);
      if (!("result" in tried)) return tried;
      if (tried.result.failure) return { retry: plan };
      if ("mutant" in what) suspects = suspects.filter(({ test }) => failsIn(tried.result, test));
      else controls.push(tried.result);
      if (suspects.length === 0) break;
    }
  }
  return { result: first };
}
