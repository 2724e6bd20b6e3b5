import type { Options } from "../model/options.ts";
import type { RunResult } from "../model/result.ts";
import { passesGate, scoreOf } from "../model/score.ts";
import { lostKillsLine } from "../report/parts/lost-kills.ts";
import { missedThresholds } from "../report/parts/thresholds.ts";
import { ExitCode } from "../util/errors.ts";

/** An incomplete run, or one with a wrong verdict, fails as such, whatever the score of the rest. */
export function exitCodeOf(
  result: RunResult,
  { minScore, thresholds }: Pick<Options, "minScore" | "thresholds">,
): number {
  const { mutants, problems, verification } = result;
  if (problems.length > 0 || mutants.some(({ status }) => status === "error")) return ExitCode.incomplete;
  if (verification && verification.differences.length + verification.unchecked > 0)
    return ExitCode.incomplete;
  if (result.unfinished && scoreOf(mutants).value === undefined) return ExitCode.incomplete;
  const passes =
    !lostKillsLine(result, { minScore, thresholds }) &&
    passesGate(scoreOf(mutants), minScore) &&
    missedThresholds(result, thresholds).length === 0;
  return passes ? ExitCode.done : ExitCode.belowMinScore;
}
