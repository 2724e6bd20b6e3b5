// What earlier rounds found, which decides what a round tests first.
import type { Round } from "../../engines/rounds.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { MutantResult, RunResult } from "../../model/result.ts";
import { isUndetected } from "../../model/score.ts";

export interface History extends Pick<Round, "wasUndetected" | "compare"> {
  note(result: MutantResult): void;
  /** Forgets the mutants that the round's files no longer have. */
  finish(result: Pick<RunResult, "sources" | "mutants">): void;
}

const [NEW, KILLED] = [-1, Number.MAX_SAFE_INTEGER];

/** New code goes first and the kills last. Of the gaps, one that few tests reach is the likeliest aim of a new test. */
const rankOf = (result: MutantResult): number =>
  isUndetected(result) ? (result.coveredBy?.length ?? 0) : KILLED;

export function createHistory(): History {
  const known = new Map<string, { file: string; rank: number }>();
  const rank = ({ checksum }: Mutant): number => known.get(checksum)?.rank ?? NEW;

  return {
    wasUndetected: (mutant) => ![NEW, KILLED].includes(rank(mutant)),
    compare: (a, b) => rank(a) - rank(b),
    note: (result) => void known.set(result.checksum, { file: result.file, rank: rankOf(result) }),
    finish({ sources, mutants }) {
      const files = new Set(sources.map(({ file }) => file));
      const present = new Set(mutants.map(({ checksum }) => checksum));
      for (const [checksum, { file }] of known)
        if (files.has(file) && !present.has(checksum)) known.delete(checksum);
    },
  };
}
