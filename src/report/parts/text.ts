import type { Status, Test } from "../../model/result.ts";

// Control characters but tab and line feed, line separators, and the marks that reorder text.
const UNSAFE = /(?![\t\n])[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;

/** Spells out the characters that a terminal or an editor would obey. */
export function printable(text: string): string {
  return text
    .replaceAll("\r\n", "\n")
    .replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function printableLine(text: string): string {
  return printable(text).replaceAll("\n", "\\n");
}

/** GitHub obeys a line that starts with `::`, and `##[` anywhere. */
export function withoutLogCommands(text: string): string {
  return text.replace(/^([^\S\n]*)::/gm, "$1\\::").replace(/##(vso)?\[/g, "##$1\\[");
}

/** Text for a terminal or a CI log. */
export function harmless(text: string): string {
  return withoutLogCommands(printable(text));
}

export function harmlessLine(text: string): string {
  return harmless(printableLine(text));
}

/** At most `length` code units, cut between characters. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, "")}…`;
}

/** Code or a message on one short line. */
export function excerpt(text: string, length: number): string {
  return clip(text.trim().replace(/\s+/g, " "), length);
}

export function statusWords(status: Status): string {
  return status === "no-coverage" ? "no coverage" : status;
}

export function testTitle(test: Test, pathOf: (file: string) => string = (file) => file): string {
  return test.file === "" ? test.name : `${pathOf(test.file)} > ${test.name}`;
}
