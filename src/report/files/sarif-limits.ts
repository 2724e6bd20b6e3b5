// GitHub's code scanning rejects a whole upload that is over one of these limits.
import { gzipSync } from "node:zlib";
import type { MutantResult } from "../../model/result.ts";

const maxResults = 25_000;
const maxGzippedBytes = 10_000_000;

/** GitHub sets no limit on notifications, but they must leave the room to the results. */
export const maxNotes = 1000;

/** Renders as many of the mutants as GitHub takes, in their order. Survivors go before those that no test reaches. */
export function withinLimits(undetected: MutantResult[], render: (kept: MutantResult[]) => string): string {
  const ranked = undetected.toSorted(
    (a, b) => Number(b.status === "survived") - Number(a.status === "survived"),
  );
  let count = Math.min(undetected.length, maxResults);
  for (;;) {
    const kept = new Set(ranked.slice(0, count));
    const text = render(undetected.filter((mutant) => kept.has(mutant)));
    const size = gzipSync(text).length;
    if (size <= maxGzippedBytes || count === 0) return text;
    // A little less than the share that fits, since results differ in size.
    count = Math.floor((0.95 * count * maxGzippedBytes) / size);
  }
}
