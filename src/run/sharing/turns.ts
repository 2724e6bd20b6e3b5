// Which suite starts next, and with how many of the workers.
import type { Mutant } from "../../model/mutant.ts";

export interface Turn {
  /** Those that have no verdict yet. */
  mutants: ReadonlySet<Mutant>;
  /** False when it may not run beside another suite. */
  mayShare: boolean;
}

export interface Running extends Turn {
  workers: number;
}

/** A suite with fewer mutants than this spends more time on starting another worker than the worker saves. */
const MUTANTS_PER_WORKER = 40;

const overlap = (a: Turn, b: Turn): boolean => [...a.mutants].some((mutant) => b.mutants.has(mutant));

/**
 * The first waiting suite that no earlier one holds up, if enough workers are free for it. A mutant thus meets its
 * suites in their order. A suite that gets all the workers runs alone.
 */
export function nextStart<Waiting extends Turn>(
  waiting: readonly Waiting[],
  running: readonly Running[],
  concurrency: number,
): { turn: Waiting; workers: number } | undefined {
  const needs = ({ mutants, mayShare }: Turn): number =>
    mayShare ? Math.min(concurrency, Math.ceil(mutants.size / MUTANTS_PER_WORKER) || 1) : concurrency;
  const free = concurrency - running.reduce((sum, { workers }) => sum + workers, 0);
  const together: Waiting[] = [];
  let needed = 0;
  for (const [index, turn] of waiting.entries()) {
    if ([...running, ...waiting.slice(0, index)].some((earlier) => overlap(turn, earlier))) continue;
    if (needed + needs(turn) > free) break;
    together.push(turn);
    needed += needs(turn);
  }
  const [turn] = together;
  return turn && { turn, workers: needs(turn) + Math.floor((free - needed) / together.length) };
}
