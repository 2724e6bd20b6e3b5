// One finding, in words and on a terminal.
import type { Example } from "../../model/result.ts";
import { scoreOf } from "../../model/score.ts";
import { groupBy } from "../../util/collections.ts";
import type { Finding } from "../findings/finding.ts";
import { say, type Sentence } from "../findings/gaps/sentence.ts";
import { briefly } from "./caveats.ts";
import { filled, widthOf, type Word, wordsOf } from "./columns.ts";
import { excerpt, harmlessLine } from "./text.ts";
import type { View } from "./view.ts";

const ORDINALS = ["first", "second", "third"];
const CODE_LENGTH = 60;
/** Enough to tell apart the mutants of any one project, for `show`, `apply` and `--only`. */
const CHECKSUM_DIGITS = 8;

/** `quote` gets each piece of the user's code. */
function sentenceText(sentence: Sentence, quote = (code: string): string => `\`${code}\``): string {
  return sentence
    .map((part) =>
      typeof part === "string" ? part : quote(excerpt(part.code.replace(/;$/, ""), CODE_LENGTH)),
    )
    .join("");
}

/** The sentences of a finding. One that would start as the one before does is shortened. */
export function gapsText({ gaps, mutants, calls = [] }: Finding, quote?: (code: string) => string): string {
  const sentences = gaps.map(({ sentence }) => sentenceText(sentence, quote));
  const opening = "No test checks ";
  const repeats = (index: number): boolean =>
    [index - 1, index].every((at) => sentences[at]?.startsWith(opening));
  const example = [...gaps.map(({ mutant }) => mutant), ...mutants].find((each) => each.example)?.example;
  const passed = calls.flatMap((call, at): Sentence => [
    at === 0 ? "The tests call " : at === calls.length - 1 ? " and " : ", ",
    { code: call },
  ]);
  return [
    ...sentences.map((text, index) => (repeats(index) ? text.replace(opening, "Nor ") : text)),
    ...(example
      ? [exampleText(example, quote)]
      : passed.length > 0
        ? [`${sentenceText(passed, quote)}.`]
        : []),
  ].join(" ");
}

export function exampleText(
  { expression, original, mutated }: Example,
  quote?: (code: string) => string,
): string {
  const other = mutated === undefined ? say`it does not` : say`${mutated}`;
  return sentenceText(say`${expression} gives ${original}; with the mutant, ${other}.`, quote);
}

/** As in "2 survived, 1 unreached". */
export function tallyOf({ mutants }: Finding): string {
  const { counts } = scoreOf(mutants);
  return [
    ...(counts.survived > 0 ? [`${counts.survived} survived`] : []),
    ...(counts["no-coverage"] > 0 ? [`${counts["no-coverage"]} unreached`] : []),
  ].join(", ");
}

/** That of the mutant which is shown comes first, and then those of the other gaps. */
export function checksumsOf({ gaps, mutants }: Finding): string[] {
  const inOrder = new Set([...gaps.map(({ mutant }) => mutant), ...mutants]);
  return Array.from(inOrder, ({ checksum }) => checksum.slice(0, CHECKSUM_DIGITS));
}

/** Each reason once. One that holds for only some of the gaps says for which. */
function reasonsOf({ gaps }: Finding): string[] {
  const places = groupBy([...gaps.keys()], (index) => briefly(gaps[index]!.mutant.reason));
  places.delete("");
  return Array.from(places, ([reason, own]) =>
    own.length === gaps.length
      ? reason
      : `For the ${own.map((index) => ORDINALS[index]).join(" and ")}: ${reason}`,
  );
}

/** Lines of at most `width` columns, unless a path is longer. Without `allChecksums` it names those that fit. */
export function findingLines(finding: Finding, view: View, width: number, allChecksums = false): string[] {
  const { bold, cyan, dim, red, yellow } = view.colors;
  const { gaps, kind, isChanged, testFile } = finding;
  const place = `${view.place(gaps[0].mutant)} `;
  const tally = `${tallyOf(finding)}${isChanged ? " in changed code" : ""} `;

  const checksums = checksumsOf(finding);
  const fitting = (room: number): number => Math.floor(room / (CHECKSUM_DIGITS + 1));
  const free = width - widthOf(`${place} ${tally}`);
  // After a long path they get the next line.
  const room = fitting(free - " …".length) > 0 ? free : width - 1;
  const count = checksums.length <= fitting(room) ? checksums.length : fitting(room - " …".length);
  const [named, others] = [checksums.slice(0, count), checksums.slice(count)];
  const heading: Word[] = [
    { text: place, paint: bold },
    { text: tally, paint: kind === "unreached" ? yellow : red },
    { text: [...named, ...(others.length > 0 ? ["…"] : [])].join(" "), paint: dim },
  ];
  // Any word may come to start a line, where a CI runner would obey it.
  const advice = [
    ...wordsOf([gapsText(finding), ...reasonsOf(finding)].join(" ")),
    ...(testFile ? [{ text: `Extend ${view.fromCwd(testFile)}.`, paint: cyan }] : []),
    ...(!testFile && kind === "unreached" ? [{ text: "Start a test file for it.", paint: cyan }] : []),
  ].map((word): Word => ({ ...word, text: harmlessLine(word.text) }));
  return [
    ...filled(heading, width, "  ", "").map((line) => line.trimEnd()),
    ...view.frame(gaps[0].mutant, width),
    ...filled(advice, width, "  "),
    ...(allChecksums && others.length > 0 ? filled(wordsOf(`… ${others.join(" ")}`, dim), width, "  ") : []),
  ];
}
