// A minimum score for each glob or workspace package.
import { join, posix, resolve } from "node:path";
import picomatch from "picomatch";
import type { Threshold } from "../../model/options.ts";
import type { RunResult } from "../../model/result.ts";
import { passesGate, percentOf, type Score, scoreOf, shortPercent } from "../../model/score.ts";
import { withLiteralBrackets } from "../../mutants/targets/argument.ts";
import { isWithin } from "../../mutants/targets/paths.ts";
import { memoize } from "../../util/collections.ts";
import { pathFrom } from "../../util/paths.ts";
import { packageRows } from "./tables.ts";

export interface Miss {
  name: string;
  score: Score;
  minScore: number;
}

/** Whether a path from `root` is the threshold's file, or lies in its folder, or matches its glob. */
export function matcherFor({ name, dir }: Threshold, root: string): (file: string) => boolean {
  const plain = posix
    .normalize(name.replace(/(^|\/)\.\.\.$/, "$1."))
    .replace(/\/$/, "")
    .normalize();
  const path = pathFrom(root, resolve(dir, plain));
  const glob = withLiteralBrackets(plain);
  const matches = picomatch([glob, `${glob}/**/*`], { dot: true, nonegate: true });
  return memoize(
    (file) => isWithin(path, file.normalize()) || matches(pathFrom(dir, join(root, file)).normalize()),
  );
}

/** A shard misses none, since it has only a part of each threshold's mutants. They apply when the shards are merged. */
export function missedThresholds(result: RunResult, thresholds: Threshold[] = []): Miss[] {
  if (result.shard) return [];
  return thresholds.flatMap((threshold) => {
    const { name, minScore } = threshold;
    const score = scoreUnder(threshold, result);
    return score && !passesGate(score, minScore) ? { name, score, minScore } : [];
  });
}

function scoreUnder(threshold: Threshold, result: RunResult): Score | undefined {
  if (result.packages.some(({ name }) => name === threshold.name))
    return packageRows(result).find(({ name }) => name === threshold.name)?.score;
  const matches = matcherFor(threshold, result.root);
  return scoreOf(result.mutants.filter(({ file }) => matches(file)));
}

/** `quote` makes the threshold's name safe to show. */
export function missLine({ name, score, minScore }: Miss, quote: (name: string) => string): string {
  return `The score of ${quote(name)}, ${percentOf(score)}, is below its threshold of ${shortPercent(minScore)}.`;
}

/** The same as plain data, for the API and for scripts. */
export function missData({ name, score, minScore }: Miss): { name: string; score: number; minScore: number } {
  return { name, score: score.value ?? 1, minScore };
}
