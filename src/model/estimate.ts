// What the score of a run that was cut short says of the whole.

import { createHash } from "node:crypto";
import { compareText } from "../util/collections.ts";
import type { RunResult } from "./result.ts";
import { scoreOf } from "./score.ts";

/** A normal variable lies within this many deviations of its mean 95 times in 100. */
const Z = 1.959_964;

/** By a digest, so that each first part is a fair sample, and so that the order outlasts edits elsewhere. */
export function inSampleOrder<Item extends { checksum: string }>(items: readonly Item[], seed = ""): Item[] {
  const rankOf = ({ checksum }: Item): string =>
    createHash("md5")
      .update(seed + checksum)
      .digest("hex");
  return items
    .map((item) => ({ item, rank: rankOf(item) }))
    .sort((a, b) => compareText(a.rank, b.rank))
    .map(({ item }) => item);
}

/** The 95% interval of the score that the finished run would have. Undefined without a sample. */
export function intervalOf({
  mutants,
  unfinished,
}: Pick<RunResult, "mutants" | "unfinished">): { low: number; high: number } | undefined {
  if (!unfinished) return undefined;
  const { pending, sample } = unfinished;
  const { detected, undetected, counts } = scoreOf(mutants);
  const [size, scored] = [sample.detected + sample.undetected, detected + undetected];
  if (size === 0) return undefined;
  // The type filter will set aside about as large a share of the others.
  const rest = (pending.length * scored) / (scored + counts.skipped);
  // Wilson's interval, widened since the rest is itself a sample of limited size.
  const [share, spread] = [sample.detected / size, Z ** 2 * (1 / size + 1 / rest)];
  const middle = (share + spread / 2) / (1 + spread);
  const half = Math.sqrt(spread * share * (1 - share) + spread ** 2 / 4) / (1 + spread);
  const whole = (rate: number): number => (detected + rate * rest) / (scored + rest);
  return { low: whole(middle - half), high: whole(middle + half) };
}
