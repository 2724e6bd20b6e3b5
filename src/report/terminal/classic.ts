import type { MutantResult } from "../../model/result.ts";
import { isUndetected } from "../../model/score.ts";
import { FULL_DIFF } from "../parts/diff.ts";
import type { View } from "../parts/view.ts";

/** go-mutesting's lines for one mutant: the diff of a FAIL comes before its line. */
export function classicLines(mutant: MutantResult, view: View): string[] {
  if (mutant.status === "ignored") return [];
  const { green, red, yellow } = view.colors;
  const word = {
    killed: green("PASS"),
    timeout: green("PASS"),
    survived: red("FAIL"),
    "no-coverage": red("FAIL"),
    skipped: yellow("SKIP"),
    error: yellow("UNKNOWN"),
  }[mutant.status];
  const line = `${word} "${view.path(mutant.file)}" with checksum ${mutant.checksum}`;
  return isUndetected(mutant) ? [...view.fileDiff(mutant, FULL_DIFF), "", line] : [line];
}
