// The undetected mutants that the user has been shown, and how each round changes them.
import type { MutantResult } from "../../model/result.ts";
import { isUndetected, type Score, scoreOf } from "../../model/score.ts";

export interface Difference {
  /** Undefined after the first round. */
  scoreBefore?: Score;
  closed: number;
  /** Their code has been changed or removed, or they no longer count. */
  gone: number;
  opened: MutantResult[];
}

export interface Gaps {
  /** Whether this verdict detects a mutant that was shown as undetected. It says so only once. */
  closes(result: MutantResult): boolean;
  /** Since the last round that was finished, so what a cancelled one has closed counts too. */
  finish(mutants: MutantResult[]): Difference;
}

const isDetected = ({ status }: MutantResult): boolean => status === "killed" || status === "timeout";

export function createGaps(): Gaps {
  let open = new Set<string>();
  let closed = new Set<string>();
  let score: Score | undefined;

  return {
    closes(result) {
      if (!isDetected(result) || !open.delete(result.checksum)) return false;
      closed.add(result.checksum);
      return true;
    },
    finish(mutants) {
      const undetected = mutants.filter(isUndetected);
      const now = new Set(undetected.map(({ checksum }) => checksum));
      const difference = {
        scoreBefore: score,
        closed: mutants.filter((each) => isDetected(each) && closed.has(each.checksum)).length,
        gone: [...open].filter((checksum) => !now.has(checksum)).length,
        opened: undetected.filter(({ checksum }) => !open.has(checksum)),
      };
      [open, closed, score] = [now, new Set(), scoreOf(mutants)];
      return difference;
    },
  };
}
