import { readFileSync } from "node:fs";
import type { RunResult } from "../../model/result.ts";
import { isUndetected } from "../../model/score.ts";
import { decodeText, encodeText } from "../../model/source.ts";
import { readBlacklist } from "../../mutants/blacklist.ts";
import { isFile } from "../../util/disk.ts";
import { writeAtomically } from "../../util/write.ts";
import { describeEdit } from "../parts/describe.ts";
import { printableLine } from "../parts/text.ts";
import { placeOf, textsOf } from "../parts/view.ts";

/** Appends the undetected mutants that the file lacks, and gives their count. The bytes already there stay. */
export function addToBlacklist(path: string, result: RunResult): number {
  const exists = isFile(path);
  const added = blacklistLines(result, exists ? readBlacklist(path) : undefined);
  if (exists && added.length === 0) return 0;

  const { text, encoding } = decodeText(exists ? readFileSync(path) : Buffer.alloc(0));
  const lineEnd = /\r\n|\r|\n/.exec(text)?.[0] ?? "\n";
  // Latin-1 keeps only a character's low byte, which could be a line end.
  const entries = added.map(
    (line) => (encoding === "latin1" ? line.replace(/[^ -~]/gu, "?") : line) + lineEnd,
  );
  const gap = /[^\r\n]$/.test(text) ? lineEnd : "";
  writeAtomically(path, [encodeText(text + gap + entries.join(""), encoding)]);
  return added.length;
}

/** A line for each undetected mutant that is not listed. */
export function blacklistLines(result: RunResult, listed?: ReadonlySet<string>): string[] {
  const textOf = textsOf(result.sources);
  return result.mutants
    .filter((mutant) => isUndetected(mutant) && !listed?.has(mutant.checksum))
    .map((mutant) => {
      const comment = `${placeOf(mutant)} ${mutant.mutator}: ${describeEdit(textOf(mutant.file), mutant)}`;
      return `${mutant.checksum}  # ${printableLine(comment)}`;
    });
}
