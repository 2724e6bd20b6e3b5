import type { Options } from "../../model/options.ts";
import type { MutantResult, RunResult } from "../../model/result.ts";
import { gateLine, isUndetected, percentOf, type Score, scoreLines, scoreOf } from "../../model/score.ts";
import { plural } from "../../util/text.ts";
import type { Finding } from "../findings/finding.ts";
import { findingsOf } from "../findings/findings.ts";
import { briefly, caveatsOf } from "../parts/caveats.ts";
import { describeMiss } from "../parts/describe.ts";
import { COMPACT_DIFF, diffLines } from "../parts/diff.ts";
import { checksumsOf, gapsText, tallyOf } from "../parts/finding.ts";
import { lostKillsLine } from "../parts/lost-kills.ts";
import { columnsFor, fileRows, packageRows, type Row } from "../parts/tables.ts";
import { clip, harmless, harmlessLine, statusWords } from "../parts/text.ts";
import { missedThresholds, missLine } from "../parts/thresholds.ts";
import { placeOf, textsOf } from "../parts/view.ts";

/** About as much as a reviewer reads in a comment. */
const MAX_BYTES = 10_000;
const TABLE_BYTES = 1_200;
const FINDINGS_BYTES = 3_500;
const LIST_BYTES = 1_500;
const CHECKSUMS_NAMED = 3;

export function* markdownReport(
  result: RunResult,
  { minScore, thresholds }: Pick<Options, "minScore" | "thresholds">,
): Generator<string> {
  const score = scoreOf(result.mutants);
  const gates = [gateLine(score, minScore), lostKillsLine(result, { minScore, thresholds })];
  const findings = findingsOf(result, { changed: result.changed });
  const subject = [result.changed && "the change", result.unfinished && "partial"].filter(Boolean).join(", ");
  const head = [
    `## Mutation score: ${percentOf(score)}${subject && ` (${subject})`}\n\n`,
    ...gates.map((gate) => (gate ? `**${gate}**\n\n` : "")),
    fit(
      missedThresholds(result, thresholds),
      LIST_BYTES,
      (miss) => `**${missLine(miss, code)}**\n\n`,
      (count) => `**${plural(count, "more threshold")} missed.**\n\n`,
    ),
    ...caveatsOf(result).map(({ heading, items }) => {
      const list = fit(items, LIST_BYTES, (item) => `- ${code(item)}\n`, moreItems);
      return `${heading.replace(/[\\`*_<[@#]/g, "\\$&")}\n\n${list && `${list}\n`}`;
    }),
    table("Package", packageRows(result), score),
    table("File", fileRows(result), score),
    findingList(findings),
  ].join("");
  const foot = `${scoreLines(score).join("\n\n")}\n`;

  const textOf = textsOf(result.sources);
  const shown = new Set([
    ...result.mutants.filter(({ status }) => status === "error"),
    ...findings.map(({ gaps }) => gaps[0].mutant),
    ...findings.flatMap(({ mutants }) => mutants),
  ]);
  yield head;
  yield fit(
    [...shown],
    MAX_BYTES - Buffer.byteLength(head + foot),
    (mutant) => section(mutant, textOf(mutant.file)),
    (count) =>
      `${plural(count, "more mutant")} did not fit here. The HTML and JSON reports have them all.\n\n`,
  );
  yield foot;
}

/** As many whole items as fit in `bytes`, then a note of how many were left out. */
function fit<Item>(
  items: Item[],
  bytes: number,
  render: (item: Item) => string,
  note: (count: number) => string,
): string {
  let text = "";
  let room = bytes - Buffer.byteLength(note(items.length));
  for (const [index, item] of items.entries()) {
    const piece = render(item);
    room -= Buffer.byteLength(piece);
    if (room < 0) return text + note(items.length - index);
    text += piece;
  }
  return text;
}

function moreItems(count: number): string {
  return `- and ${count} more\n`;
}

/** The rows with the most undetected mutants come first, in case the table is cut short. */
function table(subject: string, rows: Row[], total: Score): string {
  if (rows.length === 0) return "";
  const { headings, cells } = columnsFor(total);
  const line = (first: string, rest: string[]): string => `| ${first} | ${rest.join(" | ")} |\n`;
  const each = (text: string): string[] => headings.map(() => text);
  const body = fit(
    rows.toSorted((a, b) => b.score.undetected - a.score.undetected),
    TABLE_BYTES,
    ({ name, score }) => line(code(name), cells(score)),
    (count) => line(`and ${count} more`, each("")),
  );
  const sum = rows.length > 1 ? line("**Total**", cells(total)) : "";
  return `${line(subject, headings)}${line("---", each("--:"))}${body}${sum}\n`;
}

/** The findings by rank. The diffs of their mutants follow the list. */
function findingList(findings: Finding[]): string {
  if (findings.length === 0) return "";
  const item = (finding: Finding): string => {
    const checksums = checksumsOf(finding);
    const named = checksums.slice(0, CHECKSUMS_NAMED).map(code).join(" ");
    const words = [
      `${code(placeOf(finding.gaps[0].mutant))}:`,
      gapsText(finding, code),
      ...(finding.testFile ? [`Extend ${code(finding.testFile)}.`] : []),
      `(${tallyOf(finding)}: ${named}${checksums.length > CHECKSUMS_NAMED ? " …" : ""})`,
    ];
    return `1. ${words.join(" ")}\n`;
  };
  const list = fit(
    findings,
    FINDINGS_BYTES,
    item,
    (count) => `\n${plural(count, "more finding")} did not fit here.\n`,
  );
  return `### Findings\n\n${list}\n### Mutants\n\n`;
}

function section(mutant: MutantResult, text: string): string {
  const diff = harmless(diffLines(text, mutant, COMPACT_DIFF).join("\n"));
  const fence = "`".repeat(Math.max(2, ...(diff.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  const { sentence, tests, more } = describeMiss(mutant);
  const list = tests.map((test) => `- ${code(test)}\n`).join("") + (more > 0 ? moreItems(more) : "");
  return [
    `#### ${code(placeOf(mutant))} ${statusWords(mutant.status)}\n`,
    `${code(mutant.mutator)}, checksum ${code(mutant.checksum)}\n`,
    `${fence}diff\n${diff}\n${fence}\n`,
    (isUndetected(mutant) ? `${sentence}\n${list && `\n${list}`}\n` : "") +
      (mutant.reason ? `${code(briefly(mutant.reason))}\n\n` : ""),
  ].join("\n");
}

/** Inline code, where nothing is a link or a mention. Renderers differ on escapes in it, but not on entities. */
function code(text: string): string {
  const line = harmlessLine(clip(text, 600));
  if (/^[^`|<]+$/.test(line)) return `\`${line}\``;
  return `<code>${line.replace(/[^\p{L}\p{N} ./-]/gu, (sign) => `&#${sign.codePointAt(0)};`)}</code>`;
}
