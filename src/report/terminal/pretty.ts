import { stripVTControlCharacters } from "node:util";
import type { Mutant } from "../../model/mutant.ts";
import type { MutantResult, RunResult, Status } from "../../model/result.ts";
import { isUndetected, type Score, scoreOf } from "../../model/score.ts";
import { plural } from "../../util/text.ts";
import { caveatsOf } from "../parts/caveats.ts";
import { missLines } from "../parts/describe.ts";
import { COMPACT_DIFF } from "../parts/diff.ts";
import { columnsFor, fileRows, packageRows, type Row } from "../parts/tables.ts";
import { clip, harmless, harmlessLine, statusWords } from "../parts/text.ts";
import type { View } from "../parts/view.ts";

const REASON_LINES = 8;

/** Each undetected mutant, and then each error. */
export function* mutantLines(result: RunResult, view: View): Generator<string> {
  for (const mutant of result.mutants.filter(isUndetected)) {
    yield mutantHeading(mutant, view);
    yield* view.diff(mutant, COMPACT_DIFF);
    if (mutant.coveredBy?.length || mutant.lostKill) yield* missLines(mutant, view.fromCwd).map(harmlessLine);
    yield "";
  }
  for (const mutant of result.mutants.filter(({ status }) => status === "error"))
    yield* errorLines(mutant, view);
}

/** The lines of the pretty format, up to the caveats. */
export function* prettyLines(result: RunResult, view: View): Generator<string> {
  yield* mutantLines(result, view);
  const total = scoreOf(result.mutants);
  const files = fileRows(result).map(({ name, score }) => ({ name: view.path(name), score }));
  const packages = packageRows(result).map(({ name, score }) => ({ name: harmlessLine(name), score }));
  yield* table("File", files, total, view);
  yield* table("Package", packages, total, view);
}

export function errorLines(mutant: MutantResult, view: View): string[] {
  return [mutantHeading(mutant, view), ...reasonLines(mutant.reason, REASON_LINES), ""];
}

export function mutantHeading(mutant: Mutant & { status?: Status }, view: View): string {
  const { bold, dim, green, red, yellow } = view.colors;
  const paint = {
    killed: green,
    timeout: green,
    survived: red,
    "no-coverage": yellow,
    skipped: dim,
    ignored: dim,
    error: red,
  };
  const verdict = mutant.status ? paint[mutant.status](statusWords(mutant.status)) : "not tested yet";
  return `${bold(view.place(mutant))}  ${harmlessLine(mutant.mutator)}  ${dim(mutant.checksum)}  ${verdict}`;
}

export function reasonLines(reason: string | undefined, limit: number): string[] {
  if (!reason) return [];
  const lines = harmless(stripVTControlCharacters(reason).trimEnd()).split("\n");
  const shown = lines.slice(0, limit).map((line) => `  ${clip(line, 400)}`);
  return lines.length > limit ? [...shown, `  … ${plural(lines.length - limit, "more line")}`] : shown;
}

export function* caveatLines(result: RunResult, view: View): Generator<string> {
  for (const { heading, items } of caveatsOf(result, view.fromCwd)) {
    yield view.colors.yellow(heading);
    yield* items.map((item) => `  ${harmlessLine(item)}`);
    yield "";
  }
}

function* table(subject: string, rows: Row[], total: Score, { colors }: View): Generator<string> {
  if (rows.length === 0) return;
  const { headings, cells } = columnsFor(total);
  const body = rows.length > 1 ? [...rows, { name: "Total", score: total }] : rows;
  const nameWidth = body.reduce((width, { name }) => Math.max(width, name.length), subject.length);
  const widths = headings.map((heading) => Math.max(heading.length, "100.0%".length));
  const pad = (texts: string[]): string[] => texts.map((text, column) => text.padStart(widths[column]!));

  yield colors.bold([subject.padEnd(nameWidth), ...pad(headings)].join("  "));
  for (const { name, score } of body) {
    const [percent = "", ...counts] = pad(cells(score));
    const paint =
      score.value === undefined ? colors.dim : score.undetected > 0 ? colors.yellow : colors.green;
    const line = [name.padEnd(nameWidth), paint(percent), ...counts].join("  ");
    yield score === total ? colors.bold(line) : line;
  }
  yield "";
}
