import { createHash } from "node:crypto";
import type { Mutant } from "../mutants/mutant.ts";
import type { Source } from "../mutants/source.ts";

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
  for (const { file, text } of sources.toSorted((a, b) => compare(a.file, b.file)))
    hash.update(JSON.stringify([file, text]));
  for (const list of lists) hash.update(JSON.stringify([...list].sort()));
  return hash.digest("hex").slice(0, 32);
}

function byPlace(a: Mutant, b: Mutant): number {
  return compare(a.file, b.file) || a.start - b.start || compare(a.checksum, b.checksum);
}

/** Not localeCompare, whose order depends on the machine. */
function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
