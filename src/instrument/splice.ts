import type { Mutant } from "../model/mutant.ts";

export interface Insertion {
  at: number;
  text: string;
  /** Orders insertions at one offset, lowest first. */
  rank: number;
  /** Where the text goes on, if some of it is taken out. No other insertion may be in between. */
  resumeAt?: number;
}

/** Of the wrappers around one span, the first here is the outermost. */
const layers = ["probe", "switch", "comparison", "table"] as const;

/** Puts text around an expression, so that wider wrappers hold narrower ones. */
export function around(
  { start, end }: Pick<Mutant, "start" | "end">,
  layer: (typeof layers)[number],
  opening: string,
  closing: string,
): [opening: Insertion, closing: Insertion] {
  const depth = (layers.indexOf(layer) + 1) / 8;
  return [
    { at: start, text: opening, rank: 2 ** 40 - end + depth },
    { at: end, text: closing, rank: -start - depth },
  ];
}

/** Applies insertions, and at most one edit. An insertion at the edit's start goes before it; none may be inside it. */
export function splice(
  text: string,
  insertions: Insertion[],
  edit?: Pick<Mutant, "start" | "end" | "replacement">,
): string {
  const changes = insertions.map(({ at, text: replacement, rank, resumeAt }) => ({
    start: at,
    end: resumeAt ?? at,
    replacement,
    rank,
  }));
  if (edit) changes.push({ ...edit, rank: Number.MAX_SAFE_INTEGER });
  changes.sort((a, b) => a.start - b.start || a.rank - b.rank);
  let [result, done] = ["", 0];
  for (const { start, end, replacement } of changes) {
    result += text.slice(done, start) + replacement;
    done = end;
  }
  return result + text.slice(done);
}
