import { ExitCode } from "../errors.ts";
import { passesGate, scoreOf } from "../reports/score.ts";
import type { RunResult } from "../result.ts";

/** An incomplete run fails as such, whatever the score of the rest. */
export function exitCodeOf({ mutants, problems }: RunResult, minScore: number | undefined): number {
  if (problems.length > 0 || mutants.some(({ status }) => status === "error")) return ExitCode.incomplete;
  return passesGate(scoreOf(mutants), minScore) ? ExitCode.done : ExitCode.belowMinScore;
}
