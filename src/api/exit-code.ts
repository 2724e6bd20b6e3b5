import type { RunResult } from "../model/result.ts";
import { passesGate, scoreOf } from "../model/score.ts";
import { ExitCode } from "../util/errors.ts";

/** An incomplete run fails as such, whatever the score of the rest. */
export function exitCodeOf({ mutants, problems }: RunResult, minScore: number | undefined): number {
  if (problems.length > 0 || mutants.some(({ status }) => status === "error")) return ExitCode.incomplete;
  return passesGate(scoreOf(mutants), minScore) ? ExitCode.done : ExitCode.belowMinScore;
}
