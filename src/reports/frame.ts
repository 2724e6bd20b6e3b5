// The code of one mutant, with its edit marked.
import { narrowed } from "../findings/edit.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Colors } from "./colors.ts";
import { keepEnd, keepStart, widthOf } from "./columns.ts";
import { printableLine, withoutLogCommands } from "./text.ts";

const LINE_END = /\r\n|\r|\n/;
const LINES_SHOWN = 2;
const REPLACEMENT_WIDTH = 24;

/** One line of code, split at the edit. */
type Row = [before: string, edited: string, after: string];

export function frameLines(
  text: string,
  mutant: Mutant,
  width: number,
  { dim, green, red }: Colors,
): string[] {
  const { start, end, replacement } = narrowed(text, mutant);
  const first = mutant.location.start.line + text.slice(mutant.start, start).split(LINE_END).length - 1;
  const edited = text.slice(start, end).split(LINE_END);
  const last = first + edited.length - 1;
  const rows = rowsOf(lineBefore(text, start), edited, /^[^\r\n]*/.exec(text.slice(end))![0]);

  const digits = String(first + rows.length - 1).length;
  const gutter = (label: string | number): string => dim(`  ${String(label).padStart(digits)} |`);
  const room = width - digits - "   | ".length;
  const fitted = rows.map((row) => fit(row, room));
  const code = fitted.map(
    ([before, own, after], index) => `${gutter(first + index)} ${before}${own && red(own)}${after}`,
  );

  const newText = keepStart(printableLine(replacement.trim().replace(/\s+/g, " ")), REPLACEMENT_WIDTH);
  const isRemoval = newText === "" || newText === ";";
  const becomes = (verb: string): [string, string] => (isRemoval ? ["removed", ""] : [`${verb} `, newText]);
  if (first < last) {
    const [words, shown] = becomes("replaced with");
    return [...code, `${gutter("")} ${red("^")} up to line ${last}: ${words}${shown && green(shown)}`].map(
      withoutLogCommands,
    );
  }

  const [words, shown] = becomes(start === end ? "inserted" : "replaced with");
  const [before, own] = fitted[0]!;
  const [offset, carets] = [widthOf(before), "^".repeat(Math.max(1, widthOf(own)))];
  const [label, size] = [words + (shown && green(shown)), widthOf(words + shown) + 1];
  const pad = (count: number): string => " ".repeat(Math.max(0, count));
  // The label goes after the marks, or before them, or in place of the last of them.
  const mark =
    offset + carets.length + size > room && size <= offset
      ? `${pad(offset - size)}${label} ${red(carets)}`
      : `${pad(offset)}${red(carets.slice(0, Math.max(1, room - offset - size)))} ${label}`;
  return [...code, `${gutter("")} ${mark}`].map(withoutLogCommands);
}

function lineBefore(text: string, offset: number): string {
  let from = offset;
  while (from > 0 && text[from - 1] !== "\n" && text[from - 1] !== "\r") from--;
  return text.slice(from, offset);
}

/** The first lines of the edit, printable, and without the indentation that they share. */
function rowsOf(before: string, edited: string[], after: string): Row[] {
  const rows = edited
    .slice(0, LINES_SHOWN)
    .map((own, index) =>
      [index === 0 ? before : "", own, index === edited.length - 1 ? after.trimEnd() : ""].map((part) =>
        printableLine(part.replaceAll("\t", "  ")),
      ),
    ) as Row[];
  const shared = Math.min(...rows.map((row) => row.join("").search(/\S/)).filter((column) => column >= 0));
  return rows.map(([head, own, tail]) => [
    head.slice(shared),
    own.slice(Math.max(0, shared - head.length)),
    tail,
  ]);
}

/** Cuts a long line so that its edit stays in view. */
function fit([before, own, after]: Row, room: number): Row {
  const head = keepEnd(before, Math.max(Math.floor(room / 3), room - widthOf(own + after)));
  const rest = keepStart(own + after, room - widthOf(head));
  return [head, rest.slice(0, own.length), rest.slice(own.length)];
}
