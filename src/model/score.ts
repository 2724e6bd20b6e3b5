import type { MutantResult, Status, Verdict } from "./result.ts";

export interface Score {
  counts: Record<Status, number>;
  detected: number;
  undetected: number;
  /** From 0 to 1. Undefined when there is nothing to score. */
  value: number | undefined;
}

export const isDetected = ({ status }: Pick<Verdict, "status">): boolean =>
  status === "killed" || status === "timeout";

export function isUndetected({ status }: Pick<Verdict, "status">): boolean {
  return status === "survived" || status === "no-coverage";
}

export function scoreOf(mutants: Iterable<Pick<MutantResult, "status" | "lostKill">>): Score {
  const counts = { killed: 0, timeout: 0, survived: 0, "no-coverage": 0, skipped: 0, ignored: 0, error: 0 };
  for (const { status, lostKill } of mutants) if (!lostKill) counts[status]++;
  const detected = counts.killed + counts.timeout;
  const undetected = counts.survived + counts["no-coverage"];
  const scored = detected + undetected;
  return { counts, detected, undetected, value: scored === 0 ? undefined : detected / scored };
}

export function passesGate({ value, counts }: Score, minScore: number | undefined): boolean {
  if (value === undefined) return !minScore || counts.skipped === 0;
  // A percentage such as 33.3, divided by 100, can lie one bit above the fraction that it means.
  return minScore === undefined || value >= minScore - Number.EPSILON;
}

/** Rounded down, so that 100% means that nothing is undetected. */
export function percentOf({ detected, undetected, value }: Score): string {
  if (value === undefined) return "n/a";
  return `${(Math.floor((1000 * detected) / (detected + undetected)) / 10).toFixed(1)}%`;
}

/** A minimum score, as a user would write it. */
export function shortPercent(fraction: number): string {
  return `${Number((fraction * 100).toFixed(6))}%`;
}

/** What to say when the gate fails. */
export function gateLine(score: Score, minScore: number | undefined): string | undefined {
  if (minScore === undefined || passesGate(score, minScore)) return undefined;
  if (score.value === undefined)
    return `All the mutants were skipped, so nothing shows that the tests meet --min-score ${shortPercent(minScore)}.`;
  return `The score, ${percentOf(score)}, is below --min-score ${shortPercent(minScore)}.`;
}

/** Ends on go-mutesting's line. With nothing to score it gives 1, so that a script agrees with the gate. */
export function scoreLines({ counts, detected, undetected, value }: Score): string[] {
  const total = detected + undetected + counts.skipped;
  const tally = `${detected} passed, ${undetected} failed, ${counts.skipped} skipped, total is ${total}`;
  const line = `The mutation score is ${(value ?? 1).toFixed(6)} (${tally})`;
  return value === undefined
    ? ["There is nothing to score: no mutant was detected or undetected.", line]
    : [line];
}
