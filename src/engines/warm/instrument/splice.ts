import type { Mutant } from "../../../model/mutant.ts";

export interface Insertion {
  at: number;
  text: string;
  /** Orders insertions at one offset, lowest first. */
  rank: number;
}

/** Applies insertions, and at most one edit. An insertion at the edit's start goes before it; none may be inside it. */
export function splice(
  text: string,
  insertions: Insertion[],
  edit?: Pick<Mutant, "start" | "end" | "replacement">,
): string {
  const changes = insertions.map(({ at, text: replacement, rank }) => ({
    start: at,
    end: at,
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
