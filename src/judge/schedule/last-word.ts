// Says when a mutant that has passed every unit may still fail a plain run, so that swap must have the last word.
import type { WarmFacts } from "../baseline/facts.ts";
import { leftForOthers } from "./left-files.ts";
import type { TrialResult } from "./trial.ts";

/** A variable or a collection at the top of a module, or a use of what the whole process shares. */
const holdsState =
  /^(export )?(let|var) |^(export )?const \w+(: .*)? = (new |\[|\{)|\bstatic \w+.* = |\b(globalThis|global|process\.env)\b/m;

/** `text` is that of the mutant's source. */
export function doubtAbout(
  { profiles, lastWord, sharesMemory }: WarmFacts,
  results: TrialResult[],
  text: string,
): string | undefined {
  // It never made a difference, so nothing can have noticed it.
  if (results.length === 0) return undefined;
  const leavesMemory = sharesMemory && holdsState.test(text);
  return (
    leftForOthers(profiles, results) ??
    lastWord ??
    (leavesMemory ? "it may leave something in memory for a later test file" : undefined)
  );
}
