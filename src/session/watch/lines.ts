// What watch mode prints. It only ever appends, so it reads the same in a terminal, its scrollback and a pipe.
import type { MutantResult, RunResult } from "../../model/result.ts";
import { percentOf, scoreOf } from "../../model/score.ts";
import { findingsOf } from "../../report/findings/findings.ts";
import { surroundingsOf } from "../../report/findings/surroundings.ts";
import { filled, keepEnd, keepStart, widthOf, wordsOf } from "../../report/parts/columns.ts";
import { describeEdit } from "../../report/parts/describe.ts";
import { harmlessLine } from "../../report/parts/text.ts";
import type { View } from "../../report/parts/view.ts";
import { caveatLines } from "../../report/terminal/pretty.ts";
import { type Layout, listLines, summaryLines } from "../../report/terminal/summary.ts";
import { plural, seconds } from "../../util/text.ts";
import type { Difference } from "./gaps.ts";

/** New findings get about one screen. */
const LINES_FOR_NEW = 20;

export function headingLine(files: string[], time: Date, view: View, { width }: Layout): string {
  const [first, ...others] = files;
  const more = others.length > 0 ? ` and ${others.length} more` : "";
  const clock = `── ${time.toTimeString().slice(0, 8)} `;
  const what =
    first === undefined
      ? "all findings"
      : keepEnd(view.path(first), width - clock.length - more.length - 4) + more;
  const rule = "─".repeat(Math.max(0, width - clock.length - widthOf(what) - 2));
  return `${view.colors.dim(clock)}${view.colors.bold(what)} ${view.colors.dim(rule)}`;
}

export function closedLine(mutant: MutantResult, text: string, view: View, { width }: Layout): string {
  const place = view.place(mutant);
  const room = width - 1 - widthOf(`closed ${place}  `);
  const edit = room < 12 ? "" : `  ${keepStart(harmlessLine(describeEdit(text, mutant)), room)}`;
  return `${view.colors.green("closed")} ${place}${edit}`;
}

export function allFindingsLines(result: RunResult, view: View, layout: Layout): string[] {
  const findings = findingsOf(result, surroundingsOf(result));
  return [...summaryLines(result, findings, view, layout), ...caveatLines(result, view)];
}

/** The findings that have a newly undetected mutant. */
export function newFindingsLines(
  result: RunResult,
  { opened }: Difference,
  view: View,
  layout: Layout,
): string[] {
  if (opened.length === 0) return [];
  const files = new Set(opened.map(({ file }) => file));
  const part = { ...result, mutants: result.mutants.filter(({ file }) => files.has(file)) };
  const fresh = new Set(opened.map(({ checksum }) => checksum));
  const findings = findingsOf(part, surroundingsOf(part)).filter(({ mutants }) =>
    mutants.some(({ checksum }) => fresh.has(checksum)),
  );
  return [
    view.colors.red(`new    ${plural(opened.length, "undetected mutant")}:`),
    "",
    ...listLines(findings, view, layout, LINES_FOR_NEW),
  ];
}

export function differenceLines(
  result: RunResult,
  difference: Difference,
  ms: number,
  view: View,
  { width }: Layout,
): string[] {
  const { scoreBefore, closed, gone, opened } = difference;
  const score = scoreOf(result.mutants);
  const [before, now] = [scoreBefore && percentOf(scoreBefore), percentOf(score)];
  const counts = Object.entries({ closed, new: opened.length, gone }).flatMap(([word, count]) =>
    count > 0 ? `${count} ${word}` : [],
  );
  const errors = score.counts.error > 0 ? `, ${plural(score.counts.error, "error")}` : "";
  const words = [
    ...wordsOf(`Score ${now}${before === now ? "" : ` (was ${before})`}:`, view.colors.bold),
    ...wordsOf(
      `${counts.join(", ") || "no change"}; ${score.undetected} undetected${errors}. Took ${seconds(ms)}.`,
    ),
  ];
  return filled(words, width, "");
}
