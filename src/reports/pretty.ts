import { stripVTControlCharacters } from "node:util";
import type { MutantResult, RunResult, Test } from "../result.ts";
import { COMPACT_DIFF } from "./diff.ts";
import { isUndetected, type Score, scoreOf } from "./score.ts";
import { columnsFor, fileRows, packageRows, type Row } from "./tables.ts";
import { clip, harmless, harmlessLine, plural, statusWords } from "./text.ts";
import type { View } from "./view.ts";

const TESTS_SHOWN = 3;
const REASON_LINES = 8;

/** The lines of the pretty format, up to the score. */
export function* prettyLines(result: RunResult, view: View): Generator<string> {
  for (const mutant of result.mutants.filter(isUndetected)) {
    yield mutantHeading(mutant, view);
    yield* view.diff(mutant, COMPACT_DIFF);
    yield* passingTests(mutant, view);
    yield "";
  }
  for (const mutant of result.mutants.filter(({ status }) => status === "error")) {
    yield mutantHeading(mutant, view);
    yield* reasonLines(mutant.reason, REASON_LINES);
    yield "";
  }
  const total = scoreOf(result.mutants);
  const files = fileRows(result).map(({ name, score }) => ({ name: view.path(name), score }));
  const packages = packageRows(result).map(({ name, score }) => ({ name: harmlessLine(name), score }));
  yield* table("File", files, total, view);
  yield* table("Package", packages, total, view);
  yield* caveatLines(result, view);
}

export function mutantHeading(mutant: MutantResult, view: View): string {
  const { bold, dim, green, red, yellow } = view.colors;
  const paint = {
    killed: green,
    timeout: green,
    survived: red,
    "no-coverage": yellow,
    skipped: dim,
    ignored: dim,
    error: red,
  }[mutant.status];
  const verdict = paint(statusWords(mutant.status));
  return `${bold(view.place(mutant))}  ${harmlessLine(mutant.mutator)}  ${dim(mutant.checksum)}  ${verdict}`;
}

export function reasonLines(reason: string | undefined, limit: number): string[] {
  if (!reason) return [];
  const lines = harmless(stripVTControlCharacters(reason).trimEnd()).split("\n");
  const shown = lines.slice(0, limit).map((line) => `  ${clip(line, 400)}`);
  return lines.length > limit ? [...shown, `  … ${plural(lines.length - limit, "more line")}`] : shown;
}

/** What a reader must know before trusting the score. */
export function* caveatLines(result: RunResult, view: View): Generator<string> {
  const list = (heading: string, items: string[]): string[] =>
    items.length === 0 ? [] : [view.colors.yellow(heading), ...items, ""];
  const tests = (items: Test[]): string[] => items.map((test) => `  ${view.test(test)}`);
  yield* list("Flaky tests, whose failures killed nothing:", tests(result.flakyTests));
  yield* list("Tests that fail without any mutant, and were left out:", tests(result.skippedTests));
  yield* list(
    "Files that could not be mutated:",
    result.problems.flatMap(({ file, message }) =>
      reasonLines(`${view.path(file)}: ${message}`, REASON_LINES),
    ),
  );
  const errors = result.mutants.filter(({ status }) => status === "error").length;
  if (errors > 0) yield view.colors.red(`The run is incomplete: ${plural(errors, "mutant")} got no verdict.`);
  if (result.shard) {
    yield `This is shard ${result.shard.index}/${result.shard.total}. \`mutest merge\` gives the score of the whole.`;
  }
}

function passingTests({ status, coveredBy = [] }: MutantResult, view: View): string[] {
  if (status !== "survived" || coveredBy.length === 0) return [];
  const more = coveredBy.length - TESTS_SHOWN;
  return [
    `${plural(coveredBy.length, "test")} reached it and still passed:`,
    ...coveredBy.slice(0, TESTS_SHOWN).map((test) => `  ${view.test(test)}`),
    ...(more > 0 ? [view.colors.dim(`  and ${more} more`)] : []),
  ];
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
