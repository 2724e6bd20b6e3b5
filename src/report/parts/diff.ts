import type { Mutant } from "../../model/mutant.ts";
import { clip } from "./text.ts";

export interface DiffShape {
  /** Unchanged lines before and after the change. */
  context: number;
  /** Longer runs of removed or added lines, and longer lines, are cut short. */
  limits?: { lines: number; width: number };
}

export const FULL_DIFF: DiffShape = { context: 3 };
export const COMPACT_DIFF: DiffShape = { context: 1, limits: { lines: 12, width: 200 } };

const LINE_END = /\r\n|\r|\n/;

/** One hunk of a unified diff. It reads only the lines around the mutant, so its cost does not grow with the file. */
export function diffLines(text: string, mutant: Mutant, { context, limits }: DiffShape): string[] {
  const { from, linesBack } = startOfContext(text, mutant.start, context);
  const to = endOfContext(text, mutant.end, context);
  const before = linesOf(text.slice(from, to));
  const after = linesOf(text.slice(from, mutant.start) + mutant.replacement + text.slice(mutant.end, to));

  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) head++;
  let tail = 0;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;

  const above = before.slice(Math.max(0, head - context), head);
  const below = before.slice(before.length - tail).slice(0, context);
  const removed = before.slice(head, before.length - tail);
  const added = after.slice(head, after.length - tail);

  const first = mutant.location.start.line - linesBack + head - above.length;
  const range = (changed: string[]): string => {
    const count = above.length + changed.length + below.length;
    return `${count === 0 ? first - 1 : first},${count}`;
  };
  const offscreen = limits ? hiddenColumns(removed[0], added[0], limits.width) : 0;
  const mark = (sign: string, lines: string[], skip = 0): string[] => {
    if (!limits) return lines.map((line) => sign + line);
    const shown = lines.length > limits.lines ? lines.slice(0, limits.lines - 1) : lines;
    const marked = shown.map(
      (line, index) => sign + clip(index === 0 && skip > 0 ? `…${line.slice(skip)}` : line, limits.width),
    );
    return shown === lines ? marked : [...marked, `${sign}… ${lines.length - shown.length} more lines`];
  };
  return [
    `@@ -${range(removed)} +${range(added)} @@`,
    ...mark(" ", above),
    ...mark("-", removed, offscreen),
    ...mark("+", added, offscreen),
    ...mark(" ", below),
  ];
}

function startOfContext(text: string, offset: number, lines: number): { from: number; linesBack: number } {
  let from = offset;
  for (let linesBack = 0; ; linesBack++) {
    while (from > 0 && !isLineEnd(text[from - 1])) from--;
    if (from === 0 || linesBack === lines) return { from, linesBack };
    from -= text[from - 1] === "\n" && text[from - 2] === "\r" ? 2 : 1;
  }
}

function endOfContext(text: string, offset: number, lines: number): number {
  let to = offset;
  for (let passed = 0; passed <= lines && to < text.length; passed++) {
    while (to < text.length && !isLineEnd(text[to])) to++;
    to += text.startsWith("\r\n", to) ? 2 : 1;
  }
  return to;
}

function isLineEnd(character: string | undefined): boolean {
  return character === "\n" || character === "\r";
}

function linesOf(text: string): string[] {
  const lines = text.split(LINE_END);
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

/** How much to drop from the start of two long lines so that their first difference stays in view. */
function hiddenColumns(removed = "", added = "", width: number): number {
  if (Math.max(removed.length, added.length) <= width) return 0;
  let same = 0;
  while (same < removed.length && removed[same] === added[same]) same++;
  return same < width / 2 ? 0 : same - Math.floor(width / 4);
}
