// Turns a mutant's results into its verdict, with the evidence that the cache needs.

import type { TestedVerdict } from "../../model/baseline.ts";
import { NEVER_DIFFERS } from "../../model/result.ts";
import { testOf } from "../../runtime/core/test-id.ts";
import { isTimeout } from "../../runtime/core/timeouts.ts";
import type { Profile } from "../baseline/profile.ts";
import type { Reach } from "./reach.ts";
import type { Kill, TrialResult } from "./trial.ts";

function evidenceOf(units: Profile[], results: TrialResult[]): TestedVerdict["evidence"] {
  if ([...units, ...results].some(({ inputs }) => !inputs)) return undefined;
  const usual = new Set(units.flatMap(({ inputs }) => inputs ?? []));
  const extra = results.flatMap(({ inputs }) => inputs ?? []).filter((file) => !usual.has(file));
  return { units: units.map(({ id }) => id), inputs: [...new Set(extra)] };
}

export function detectedBy(kill: Kill): TestedVerdict {
  const { cause, message, test } = kill.failure;
  return {
    status: cause === "died" || (cause === "failed" && !isTimeout(message)) ? "killed" : "timeout",
    reason: message,
    killedBy: test === undefined ? undefined : testOf(test),
    evidence: evidenceOf([kill.unit], [kill]),
  };
}

/** For a mutant that has passed every unit that reaches it, or cannot fail there. */
export function undetectedBy(reaches: Reach[], results: TrialResult[]): TestedVerdict {
  const reason = results.find(({ noVerdict }) => noVerdict)?.noVerdict;
  if (reason !== undefined) return { status: "error", reason };
  const units = reaches.map(({ unit }) => unit);
  const status = reaches.some(({ tests }) => tests.length > 0) ? "survived" : "no-coverage";
  const verdict: TestedVerdict = { status, evidence: evidenceOf(units, results) };
  return status === "survived" && !reaches.some(({ mayDiffer }) => mayDiffer)
    ? { ...verdict, reason: NEVER_DIFFERS }
    : verdict;
}
