// The scheduler's words: a trial is one run, a run has a result, and a mutant's results make its verdict.
import type { Failure, FileUse, Retained } from "../../../worker/protocol.ts";
import type { Profile } from "../baseline/profile.ts";

/** One run of a unit: of some of its tests, or of all. Only a run of all can show that a mutant survives. */
export interface Trial {
  unit: Profile;
  /** Test ids. Without it, the whole unit runs. */
  select?: string[];
  /** Whether the mutated file must hold the edit and nothing else, so no loop guards. */
  exact: boolean;
}

/** The same for two trials that run the same tests. */
export const keyOf = ({ unit, select }: Trial): string => `${unit.id}\n${select?.join("\n") ?? "*"}`;

export interface TrialFailure extends Failure {
  /**
   * `failed` is a failure that the framework reported, and `endless` a proven hang.
   * The other three may be the machine's doing or an earlier mutant's, and not this one's.
   */
  cause: "failed" | "endless" | "time" | "memory" | "died";
}

export interface TrialResult {
  trial: Trial;
  /** Undefined when it passed. */
  failure?: TrialFailure;
  /** Whether nothing had run in the process before. */
  fresh: boolean;
  /** Which of the worker's processes it ran in. */
  generation: number;
  inputs?: string[];
  files?: FileUse;
  /** Set when it may have met what an earlier run had told a dependency or a built-in module. */
  retained?: Retained;
}

/** A failed run with a mutant in place. It becomes a verdict once its controls have passed. */
export interface Kill extends TrialResult {
  failure: TrialFailure;
}

export const isKill = (result: TrialResult): result is Kill => result.failure !== undefined;
