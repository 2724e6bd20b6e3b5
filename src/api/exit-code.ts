import type { RunResult } from "../model/result.ts";
import { passesGate, scoreOf } from "../model/score.ts";
import { ExitCode } from "../util/errors.ts";

/** An incomplete run, or one with a wrong verdict, fails as such, whatever the score of the rest. */
export function exitCodeOf(
  { mutants, problems, verification }: RunResult,
  minScore: number | undefined,
): number {
  if (problems.length > 0 || mutants.some(({ status }) => status === "error")) return ExitCode.incomplete;
  if (verification && verification.differences.length + verification.unchecked > 0)
    return ExitCode.incomplete;
  return passesGate(scoreOf(mutants), minScore) ? ExitCode.done : ExitCode.belowMinScore;
}
