import type { Options } from "../../model/options.ts";
import type { MutantResult, RunResult } from "../../model/result.ts";
import { plural } from "../../util/text.ts";
import { excerpt, testTitle } from "./text.ts";

export const lostKillsOf = ({ mutants }: Pick<RunResult, "mutants">): MutantResult[] =>
  mutants.filter(({ lostKill }) => lostKill);

/** What to say when they fail a gate. A shard whose gate is off leaves that to the merge. */
export function lostKillsLine(
  result: RunResult,
  { minScore, thresholds = [] }: Pick<Options, "minScore" | "thresholds">,
): string | undefined {
  const hasGate = result.shard ? !!minScore : minScore !== undefined || thresholds.length > 0;
  const { length } = lostKillsOf(result);
  if (!hasGate || length === 0) return undefined;
  return `The change has lost ${plural(length, "kill")}: the base's tests detected ${length > 1 ? "those mutants" : "that mutant"}, and today's do not.`;
}

export function usedToKill({ lostKill }: MutantResult, pathOf?: (file: string) => string): string {
  return lostKill?.killedBy ? `killed by ${excerpt(testTitle(lostKill.killedBy, pathOf), 300)}` : "detected";
}
