// The order in which a mutant meets single test files. No order can change whether it is detected.
import { posix } from "node:path";
import type { Mutant } from "../../model/mutant.ts";

export interface FileKill {
  mutant: Pick<Mutant, "file" | "start">;
  testFile: string;
}

/** A kill this many characters away, about one line, counts half as much as one in the same place. */
const HALF_WEIGHT_CHARS = 40;

const stemOf = (file: string): string => posix.basename(file).replace(/\..*/, "").toLowerCase();

/** First those that have killed nearby, then those named after the source, then those that reach the most. */
export function likeliestFirst(
  { file, start }: FileKill["mutant"],
  testFiles: Iterable<string>,
  kills: readonly FileKill[],
  probesHit: (testFile: string) => number,
): string[] {
  const nearness = (testFile: string): number =>
    kills
      .filter((kill) => kill.testFile === testFile && kill.mutant.file === file)
      .reduce((sum, { mutant }) => sum + 1 / (HALF_WEIGHT_CHARS + Math.abs(mutant.start - start)), 0);
  return Array.from(testFiles, (testFile) => ({
    testFile,
    near: nearness(testFile),
    named: Number(stemOf(testFile) === stemOf(file)),
    hit: probesHit(testFile),
  }))
    .sort((a, b) => b.near - a.near || b.named - a.named || b.hit - a.hit)
    .map(({ testFile }) => testFile);
}
