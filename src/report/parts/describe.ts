import type { Mutant } from "../../model/mutant.ts";
import { type MutantResult, NEVER_DIFFERS } from "../../model/result.ts";
import { plural } from "../../util/text.ts";
import { usedToKill } from "./lost-kills.ts";
import { excerpt, testTitle } from "./text.ts";

const TESTS_NAMED = 3;

/** The edit on one line. */
export function describeEdit(text: string, { start, end, replacement }: Mutant): string {
  const before = excerpt(text.slice(start, end), 80);
  const after = excerpt(replacement, 80);
  if (before === "") return `inserted \`${after}\``;
  return after === "" ? `removed \`${before}\`` : `\`${before}\` became \`${after}\``;
}

/** Why an undetected mutant went unseen: a sentence, and the first few tests that it speaks of. */
export function describeMiss(
  { status, reason, coveredBy = [] }: MutantResult,
  pathOf?: (file: string) => string,
): { sentence: string; tests: string[]; more: number } {
  if (status === "no-coverage") return { sentence: "No test reaches it.", tests: [], more: 0 };
  if (coveredBy.length === 0) return { sentence: "The tests still passed.", tests: [], more: 0 };
  const tests = coveredBy.slice(0, TESTS_NAMED).map((test) => excerpt(testTitle(test, pathOf), 300));
  const passed = `${plural(coveredBy.length, "test")} reached it and still passed:`;
  const sentence = reason === NEVER_DIFFERS ? `${reason} ${passed}` : passed;
  return { sentence, tests, more: coveredBy.length - tests.length };
}

export function missLines(mutant: MutantResult, pathOf?: (file: string) => string): string[] {
  const { sentence, tests, more } = describeMiss(mutant, pathOf);
  const lost = mutant.lostKill
    ? [`This is a lost kill: before the change it was ${usedToKill(mutant, pathOf)}.`]
    : [];
  return [
    ...lost,
    sentence,
    ...tests.map((test) => `  ${test}`),
    ...(more > 0 ? [`  and ${more} more`] : []),
  ];
}
