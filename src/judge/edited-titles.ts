// Guesses from a test file's text which tests an edit has touched. No verdict rests on the guess.
import type { Edit } from "../executors/rounds.ts";
import { changedSpans } from "../mutants/targets/changed-spans.ts";
import { escapeRegExp } from "../util/text.ts";

/** The first argument of `it` or `test`, or of what `.each` gives. */
const declaration = /(?:\b(?:it|test|specify)(?:\.\w+)*|[)`])\(\s*(["'`])((?:\\.|(?!\1)[^\\\n])*)\1\s*,/g;
const placeholder = /%[a-z#$]|\$\{.*?\}|\$[\w.]+/;

const patternOf = (title: string): string =>
  title.replaceAll(/\\(.)/g, "$1").split(placeholder).map(escapeRegExp).join(".*");

/** Patterns for the titles on the edited lines, or else for the last title before them. */
export function editedTitles({ before, after }: Edit): string[] {
  const titles = Array.from(after.matchAll(declaration), ({ index, 2: title = "" }) => ({
    at: index,
    title,
  }));
  const edited = changedSpans(before, after).flatMap(({ start, end }) => {
    const inside = titles.filter(({ at }) => start <= at && at < end);
    if (inside.length > 0 || after.slice(start, end).trim() === "") return inside;
    return titles.findLast(({ at }) => at < start) ?? [];
  });
  return [...new Set(edited.map(({ title }) => patternOf(title)))];
}
