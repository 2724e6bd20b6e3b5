import { stripVTControlCharacters } from "node:util";
import { intervalOf } from "../../model/estimate.ts";
import type { RunResult } from "../../model/result.ts";
import { plural } from "../../util/text.ts";
import { lostKillsOf, usedToKill } from "./lost-kills.ts";
import { excerpt, testTitle } from "./text.ts";
import { placeOf } from "./view.ts";

interface Caveat {
  heading: string;
  /** Users' text, not yet escaped. */
  items: string[];
}

export function partialLine(result: RunResult): string | undefined {
  if (!result.unfinished) return undefined;
  const interval = intervalOf(result);
  const left = `--max-time left ${plural(result.unfinished.pending.length, "mutant")} untested`;
  if (!interval)
    return `The run is partial and incomplete: ${left}, and none has a score. Give it more time.`;
  const [low, high] = [Math.floor(1000 * interval.low) / 10, Math.ceil(1000 * interval.high) / 10];
  return `The run is partial: ${left}. The whole score lies between ${low}% and ${high}% (95% interval).`;
}

/** What a reader must know before trusting the score. */
export function caveatsOf(result: RunResult, pathOf: (file: string) => string = (file) => file): Caveat[] {
  const lists = [
    {
      heading: "Lost kills, outside the change and its score:",
      items: lostKillsOf(result).map(
        (each) =>
          `${placeOf(each, pathOf(each.file))} ${each.checksum.slice(0, 8)} was ${usedToKill(each, pathOf)}`,
      ),
    },
    { heading: "Only these test files were run:", items: result.tests ?? [] },
    {
      heading: "Flaky tests, which kill only by failing every time:",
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
    partialLine(result),
    result.lostKillScope,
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
