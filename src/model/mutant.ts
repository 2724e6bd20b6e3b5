/** Lines and columns count from 1. Columns are in UTF-16 code units. */
export interface Position {
  line: number;
  column: number;
}

/** One edit to one file, as plain data. */
export interface Mutant {
  checksum: string;
  /** From the project root, with forward slashes. */
  file: string;
  mutator: string;
  /** Offsets in the source's text; `end` is not included. */
  start: number;
  end: number;
  location: { start: Position; end: Position };
  replacement: string;
}

export function applyMutant(text: string, mutant: Pick<Mutant, "start" | "end" | "replacement">): string {
  return text.slice(0, mutant.start) + mutant.replacement + text.slice(mutant.end);
}
