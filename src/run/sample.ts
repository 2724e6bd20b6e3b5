import { digest } from "../cache/digest.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Verdict } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import type { Source } from "../model/source.ts";

export type Judged = [Mutant, Verdict];

/** The verdicts that `--verify` tests again. It is drawn as they arrive, so that the others can be reported at once. */
export interface Sample {
  /** Gives the verdict that this one leaves no room for, which may be itself. */
  offer(judged: Judged): Judged | undefined;
  drawn(): Judged[];
}

/** The sources are the seed: the same code gives the same sample in any order of arrival, and an edit gives another. */
export function createSample(size: number, sources: Source[]): Sample {
  const seed = digest(sources.map(({ text }) => digest(text)));
  const ranked: { rank: string; judged: Judged }[] = [];

  function placeOf(rank: string): number {
    let [low, high] = [0, ranked.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((ranked[middle]?.rank ?? "") < rank) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  return {
    offer(judged) {
      const [{ checksum }, verdict] = judged;
      const rank = `${isUndetected(verdict) ? 0 : 1}${digest(seed, checksum)}`;
      ranked.splice(placeOf(rank), 0, { rank, judged });
      return ranked.length > size ? ranked.pop()?.judged : undefined;
    },
    drawn: () => ranked.map(({ judged }) => judged),
  };
}
