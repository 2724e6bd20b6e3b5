// What earlier rounds found, which decides what a round tests first.
import type { Mutant } from "../model/mutant.ts";
import type { MutantResult, RunResult } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import type { Source } from "../model/source.ts";
import { memoize } from "../util/collections.ts";

/** What is known of the round that is being put in order. */
export interface Clues {
  sources: ReadonlyMap<string, Source>;
  /** The lines that have just been written. */
  written: string;
  /** Whether the type checker must first start, and look at it again. */
  waitsForTypes(mutant: Mutant): boolean;
}

export interface History {
  note(result: MutantResult): void;
  wasUndetected(mutant: Mutant): boolean;
  /** New code, then the undetected mutants, and then the rest. */
  inOrder(mutants: readonly Mutant[], clues: Clues): Mutant[];
  /** Forgets the mutants that the round's files no longer have. */
  finish(result: Pick<RunResult, "sources" | "mutants">): void;
}

const wordsOf = (text: string): Set<string> => new Set(text.toLowerCase().match(/[\p{L}\p{N}_]+/gu));

const MAX_LINE_LENGTH = 400;

/** A mutant's line, and by their indentation the lines that open the blocks around it, which name its function. */
function surroundingLines({ location }: Mutant, lines: string[]): string {
  const found: string[] = [];
  let depth = Infinity;
  for (let row = location.start.line - 1; row >= 0 && depth > 0; row--) {
    const indent = lines[row]?.search(/\S/) ?? -1;
    if (indent < 0 || indent >= depth) continue;
    depth = indent;
    found.push(lines[row]?.slice(0, MAX_LINE_LENGTH) ?? "");
  }
  return found.join("\n");
}

/** A test tends to name what it is for. A word counts for less, the more of the mutants have it around them. */
function likenesses(mutants: Mutant[], { sources, written }: Clues): Map<Mutant, number> {
  const own = wordsOf(written);
  const linesOf = memoize((file: string) => sources.get(file)?.text.split("\n") ?? []);
  const shared = mutants.map((mutant) =>
    [...wordsOf(surroundingLines(mutant, linesOf(mutant.file)))].filter((word) => own.has(word)),
  );
  const counts = new Map<string, number>();
  for (const word of shared.flat()) counts.set(word, (counts.get(word) ?? 0) + 1);
  const weightOf = (words: string[] = []): number =>
    words.reduce((sum, word) => sum + 1 / (counts.get(word) ?? 1), 0);
  return new Map(mutants.map((mutant, index) => [mutant, weightOf(shared[index])]));
}

export function createHistory(): History {
  /** `tests` is set for an undetected mutant: how many reached it. */
  const known = new Map<string, { file: string; tests?: number }>();
  const testsOf = ({ checksum }: Mutant): number | undefined => known.get(checksum)?.tests;
  const wasUndetected = (mutant: Mutant): boolean => testsOf(mutant) !== undefined;

  return {
    wasUndetected,
    note(result) {
      const tests = isUndetected(result) ? (result.coveredBy?.length ?? 0) : undefined;
      known.set(result.checksum, { file: result.file, tests });
    },
    inOrder(mutants, clues) {
      const undetected = mutants.filter(wasUndetected);
      const likeness = likenesses(undetected, clues);
      const likeliest = undetected.toSorted(
        (a, b) => (likeness.get(b) ?? 0) - (likeness.get(a) ?? 0) || (testsOf(a) ?? 0) - (testsOf(b) ?? 0),
      );
      return [
        ...mutants.filter(({ checksum }) => !known.has(checksum)),
        ...likeliest.filter((mutant) => !clues.waitsForTypes(mutant)),
        // The checker is fastest file by file.
        ...undetected.filter(clues.waitsForTypes),
        ...mutants.filter((mutant) => known.has(mutant.checksum) && !wasUndetected(mutant)),
      ];
    },
    finish({ sources, mutants }) {
      const files = new Set(sources.map(({ file }) => file));
      const present = new Set(mutants.map(({ checksum }) => checksum));
      for (const [checksum, { file }] of known)
        if (files.has(file) && !present.has(checksum)) known.delete(checksum);
    },
  };
}
