// The code of one mutant, with its edit marked.
import type { Mutant } from "../../model/mutant.ts";
import { narrowed } from "../findings/edit.ts";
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

  const newText = printableLine(replacement.trim().replace(/\s+/g, " "));
  const isRemoval = newText === "" || newText === ";";
  const verb = isRemoval ? "removed" : start === end ? "inserted " : "replaced with ";
  /** What is done, in at most `space` columns, and how many it takes. */
  const label = (space: number): [string, number] => {
    const shown = isRemoval ? "" : keepStart(newText, Math.min(REPLACEMENT_WIDTH, space - verb.length));
    return [verb + (shown && green(shown)), widthOf(verb + shown)];
  };
  const span = ` up to line ${last}: `;
  const mark =
    first < last
      ? red("^") + span + label(room - 1 - span.length)[0]
      : underline(fitted[0]!, room, label, red);
  return [...code, `${gutter("")} ${mark}`].map(withoutLogCommands);
}

/** The label goes after the marks, or before them, or in place of the last of them. */
function underline(
  [before, own]: Row,
  room: number,
  label: (space: number) => [string, number],
  paint: Colors["red"],
): string {
  const [offset, length] = [widthOf(before), Math.max(1, widthOf(own))];
  const [text, size] = label(Math.max(offset - 1, room - offset - 2));
  const spare = room - offset - size - 1;
  return spare < length && size < offset
    ? `${" ".repeat(offset - size - 1)}${text} ${paint("^".repeat(length))}`
    : `${" ".repeat(offset)}${paint("^".repeat(Math.min(length, Math.max(1, spare))))} ${text}`;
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
  const head = keepEnd(before, Math.max(Math.floor(room / 3), room - Math.max(1, widthOf(own + after))));
  const rest = keepStart(own + after, room - widthOf(head));
  return [head, rest.slice(0, own.length), rest.slice(own.length)];
}
