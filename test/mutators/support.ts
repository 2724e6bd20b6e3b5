import { describe, expect, test } from "vitest";
import { findCandidates } from "../../src/mutants/candidates.ts";
import { syntaxErrors } from "../../src/mutants/load.ts";
import { parseSource } from "../../src/mutants/parse.ts";

export const swaps = (template, ...pairs) =>
  pairs.map((pair) => pair.split(" ").map((each) => template.replace("#", each)));
export const bothWays = (...pairs) => pairs.flatMap((pair) => [pair, pair.split(" ").reverse().join(" ")]);

/**
 * Each mutator of the modules needs cases under its name: some code, and then every text that it becomes.
 * A test file imports its own category alone, so that a mutant of a mutator meets few tests.
 */
export function testMutators(modules, cases) {
  for (const mutator of Object.values(modules).flatMap(Object.values)) {
    describe(mutator.name, () => {
      test.each(cases[mutator.name])("%s", (text, ...results) => {
        const source = { file: "a.tsx", text, encoding: "utf8" };
        expect(syntaxErrors(parseSource(source).compilerNode)).toEqual([]);
        const edits = findCandidates(source, [mutator]).sort((a, b) => a.start - b.start);
        expect(edits.map((edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end))).toEqual(
          results,
        );
      });
    });
  }
}

/** A case for each name, in which `#` stands for that name. */
export const forEachName = (names, ...texts) =>
  names.split(" ").map((name) => texts.map((text) => text.replaceAll("#", name)));
