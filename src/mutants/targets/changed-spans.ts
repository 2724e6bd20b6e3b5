import { diffArrays } from "diff";
import type { Span } from "../tokens.ts";

/** Past this many added and removed lines the whole file counts as changed, since a diff takes its square in time. */
const maxEditLength = 4000;

/** The offsets of the lines of `after` that are new, and an empty span wherever lines were only removed. */
export function changedSpans(before: string | undefined, after: string): Span[] {
  const lines = splitLines(after);
  // Line ends do not count: git may have converted them at checkout.
  const bare = (line: string): string => line.replace(/\r?\n$/, "");
  const parts =
    before === undefined
      ? undefined
      : diffArrays(splitLines(before).map(bare), lines.map(bare), { maxEditLength });
  if (!parts) return [{ start: 0, end: after.length }];

  const spans: Span[] = [];
  let line = 0;
  let offset = 0;
  for (const { added, removed, count } of parts) {
    const start = offset;
    if (!removed) offset += lines.slice(line, (line += count)).join("").length;
    if (added || removed) spans.push({ start, end: offset });
  }
  return spans;
}

export function touches(edit: Span, changed: Span): boolean {
  return edit.start < changed.end && Math.max(edit.end, edit.start + 1) > changed.start;
}

function splitLines(text: string): string[] {
  return text.split(/(?<=\n)/);
}
