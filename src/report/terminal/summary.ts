// The summary format: the findings, and then the scores of the weakest files.
import type { RunResult, Status } from "../../model/result.ts";
import { percentOf, scoreOf } from "../../model/score.ts";
import { plural } from "../../util/text.ts";
import type { Finding } from "../findings/finding.ts";
import { filled, keepEnd, widthOf, wordsOf } from "../parts/columns.ts";
import { findingLines } from "../parts/finding.ts";
import { fileRows, packageRows, type Row } from "../parts/tables.ts";
import { harmlessLine, statusWords } from "../parts/text.ts";
import type { View } from "../parts/view.ts";
import { errorLines } from "./pretty.ts";

export interface Layout {
  width: number;
  /** Whether to show everything, and not only what fits. */
  all: boolean;
}

/** Two screens of 24 lines, less the notes before the summary, the score after it, and the prompt. */
const MOST_LINES = 43;
const ROWS_SHOWN = 4;
const ERRORS_SHOWN = 2;

export function layoutFor({ columns }: NodeJS.WriteStream, all: boolean): Layout {
  return { width: Math.min(Math.max(columns || 80, 50), 120), all };
}

/** The lines of the summary format, up to the caveats. */
export function summaryLines(result: RunResult, findings: Finding[], view: View, layout: Layout): string[] {
  const errors = result.mutants.filter(({ status }) => status === "error");
  const files = fileRows(result).map(({ name, score }) => ({ name: view.path(name), score }));
  const packages = packageRows(result).map(({ name, score }) => ({ name: harmlessLine(name), score }));
  const foot = [
    ...(layout.all ? errors : errors.slice(0, ERRORS_SHOWN)).flatMap((mutant) => errorLines(mutant, view)),
    ...table("File", files, view, layout),
    ...table("Package", packages, view, layout),
    ...verdictLines(result, layout),
  ];
  return [...listLines(findings, view, layout, MOST_LINES - foot.length), ...foot];
}

/** As many findings as fit in `room` lines, but at least one, and how to see the others. */
export function listLines(
  findings: Finding[],
  view: View,
  { width, all }: Layout,
  room = MOST_LINES,
): string[] {
  if (findings.length === 0) return [];
  const mutants = plural(
    findings.reduce((sum, { mutants }) => sum + mutants.length, 0),
    "undetected mutant",
  );
  const whole = `${plural(findings.length, "finding")}, from ${mutants}.`;
  const closing = (shown: number): string[] => {
    const text = shown < findings.length ? `The top ${shown} of ${whole} To see all: mutest show` : whole;
    return [...filled(wordsOf(text, view.colors.bold), width, ""), ""];
  };
  // To say that code has changed tells nothing if all of it has.
  const isMixed = findings.some(({ isChanged }) => !isChanged);
  const blocks: string[][] = [];
  let used = 0;
  for (const finding of findings) {
    const block = [
      ...findingLines({ ...finding, isChanged: isMixed && finding.isChanged }, view, width, all),
      "",
    ];
    used += block.length;
    if (!all && blocks.length > 0 && used + closing(blocks.length + 1).length > room) break;
    blocks.push(block);
  }
  return [...blocks.flat(), ...closing(blocks.length)];
}

/** The rows with the most undetected mutants come first. A single row would only repeat the total. */
function table(subject: string, rows: Row[], { colors }: View, { width, all }: Layout): string[] {
  if (rows.length < 2) return [];
  const sorted = rows.toSorted((a, b) => b.score.undetected - a.score.undetected);
  const shown = all || rows.length <= ROWS_SHOWN + 1 ? sorted : sorted.slice(0, ROWS_SHOWN);
  const figures = (percent: string, undetected: string): string =>
    `${percent.padStart(8)}${undetected.padStart(12)}`;
  const longest = shown.reduce((most, { name }) => Math.max(most, widthOf(name)), subject.length);
  const nameWidth = Math.min(longest, width - figures("", "").length);
  const cell = (name: string): string => {
    const text = keepEnd(name, nameWidth);
    return text + " ".repeat(nameWidth - widthOf(text));
  };
  return [
    colors.bold(cell(subject) + figures("Score", "Undetected")),
    ...shown.map(({ name, score }) => {
      const paint =
        score.value === undefined ? colors.dim : score.undetected > 0 ? colors.yellow : colors.green;
      return cell(name) + paint(figures(percentOf(score), String(score.undetected)));
    }),
    ...(shown.length < rows.length ? [colors.dim(`and ${rows.length - shown.length} more`)] : []),
    "",
  ];
}

function verdictLines({ mutants }: RunResult, { width }: Layout): string[] {
  if (mutants.length === 0) return [];
  const score = scoreOf(mutants);
  const counts = (Object.entries(score.counts) as [Status, number][]).filter(([, count]) => count > 0);
  const words = counts.map(([status, count], index) => ({
    text: `${count} ${statusWords(status)}${index < counts.length - 1 ? "," : "."}`,
  }));
  return filled([{ text: `Score ${percentOf(score)}:` }, ...words], width, "");
}
