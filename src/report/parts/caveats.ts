import { stripVTControlCharacters } from "node:util";
import type { RunResult } from "../../model/result.ts";
import { plural } from "../../util/text.ts";
import { excerpt, testTitle } from "./text.ts";

interface Caveat {
  heading: string;
  /** Users' text, not yet escaped. */
  items: string[];
}

/** What a reader must know before trusting the score. */
export function caveatsOf(result: RunResult, pathOf: (file: string) => string = (file) => file): Caveat[] {
  const lists = [
    {
      heading: "Flaky tests, whose failures killed nothing:",
      items: result.flakyTests.map((test) => testTitle(test, pathOf)),
    },
    {
      heading: "Tests that fail without any mutant, and were left out:",
      items: result.skippedTests.map((test) => testTitle(test, pathOf)),
    },
    {
      heading: "The run is incomplete. These files could not be mutated:",
      items: result.problems.map(({ file, message }) => `${pathOf(file)}: ${briefly(message)}`),
    },
  ];
  const errors = result.mutants.filter(({ status }) => status === "error").length;
  const notes = [
    errors > 0 && `The run is incomplete: ${plural(errors, "mutant")} got no verdict.`,
    result.shard &&
      `This is shard ${result.shard.index}/${result.shard.total}. Merge the shards for the score of the whole.`,
  ];
  return [
    ...lists.filter(({ items }) => items.length > 0),
    ...notes.flatMap((heading) => (heading ? [{ heading, items: [] }] : [])),
  ];
}

/** A failure's or a compiler's message, on one line. */
export function briefly(message = ""): string {
  return excerpt(stripVTControlCharacters(message), 500);
}
