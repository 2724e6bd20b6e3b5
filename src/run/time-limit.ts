// `--max-time`. Kills come quickly and survivors slowly, so the verdicts that happen to be in by the end would flatter
// the score. Only an unbroken first part of a seeded order counts. The others wait in the cache for the next run.

import type { Mutant } from "../model/mutant.ts";
import type { MutantResult, Unfinished } from "../model/result.ts";
import { scoreOf } from "../model/score.ts";

export class OutOfTime extends Error {}

export interface TimeLimit {
  /** Aborted when only the reports still fit. */
  signal: AbortSignal;
  msLeft(): number;
  close(): void;
}

/** `began` is by `performance.now`. */
export function startTimeLimit(seconds: number, began: number, mutants: number): TimeLimit {
  const closingMs = Math.min(700 + mutants / 12, 250 * seconds);
  const msLeft = (): number => began + 1000 * seconds - closingMs - performance.now();
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(new OutOfTime("The time is up.")), Math.max(0, msLeft()));
  return { signal: stop.signal, msLeft, close: () => clearTimeout(timer) };
}

export interface Prefix {
  /** Passes on the verdicts that this one completes. */
  take(result: MutantResult): void;
  /** The verdicts that count, and what is left. */
  finish(): { mutants: MutantResult[]; unfinished?: Unfinished };
}

/** The `first` of the mutants in `order` were not drawn by chance. */
export function countingPrefix(
  order: Mutant[],
  first: number,
  onCounted: (result: MutantResult) => void,
): Prefix {
  const waiting = new Map<string, MutantResult>();
  const mutants: MutantResult[] = [];
  return {
    take(result) {
      waiting.set(result.checksum, result);
      for (let next; (next = waiting.get(order[mutants.length]?.checksum ?? "")); onCounted(next))
        mutants.push(next);
    },
    finish() {
      const { detected, undetected } = scoreOf(mutants.slice(mutants.length > first ? first : 0));
      const pending = order.slice(mutants.length);
      return {
        mutants,
        unfinished: pending.length > 0 ? { pending, sample: { detected, undetected } } : undefined,
      };
    },
  };
}

const FIRST_WAVE = 24;
const SHARE_OF_TIME_LEFT = 0.4;
/** What a mutant counts for if the cache will probably answer for it. */
const CACHED = 0.05;

export interface Wave {
  mutants: Mutant[];
  /** Takes the time that it has spent on anything but a baseline. */
  took(ms: number): void;
}

/** Cuts the order into parts. A large one costs least for each mutant, and the last must be small, since it is cut off. */
export function* wavesOf(
  order: Mutant[],
  msLeft: () => number,
  isCached: (mutant: Mutant) => boolean,
): Generator<Wave> {
  let room = FIRST_WAVE;
  for (let at = 0; at < order.length;) {
    const from = at;
    let weight = 0;
    while (at < order.length && weight < room) weight += isCached(order[at++]!) ? CACHED : 1;
    let tookMs = 0;
    yield { mutants: order.slice(from, at), took: (ms) => (tookMs = ms) };
    room = Math.max(FIRST_WAVE / 3, Math.min(4 * room, (SHARE_OF_TIME_LEFT * msLeft() * weight) / tookMs));
  }
}
