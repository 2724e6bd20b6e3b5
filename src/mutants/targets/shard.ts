import { createHash } from "node:crypto";
import type { Mutant } from "../../model/mutant.ts";
import type { Source } from "../../model/source.ts";
import { compareText } from "../../util/collections.ts";

/** Deals the mutants out like cards, in order of place: neighbours cost about the same, so the shards do too. */
export function shardOf<M extends Mutant>(
  mutants: M[],
  { index, total }: { index: number; total: number },
): M[] {
  const mine = new Set(mutants.toSorted(byPlace).filter((_, position) => position % total === index - 1));
  return mutants.filter((mutant) => mine.has(mutant));
}

/** Equal for the shards of one run, wherever each was checked out. */
export function planDigest(sources: Source[], ...lists: Iterable<string>[]): string {
  const hash = createHash("sha256");
  for (const { file, text } of sources.toSorted((a, b) => compareText(a.file, b.file)))
    hash.update(JSON.stringify([file, text]));
  for (const list of lists) hash.update(JSON.stringify([...list].sort()));
  return hash.digest("hex").slice(0, 32);
}

function byPlace(a: Mutant, b: Mutant): number {
  return compareText(a.file, b.file) || a.start - b.start || compareText(a.checksum, b.checksum);
}
