// The judge's words: a mutant meets a unit in a trial, a trial has a result, and a mutant's results make its verdict.
import type { Conversation, Failure, FileUse } from "../../runtime/core/protocol.ts";
import type { Profile } from "../baseline/profile.ts";

/** Where a trial's process comes from. Each is as true as the one before it, and slower. */
export type Origin =
  /** A fork just before the mutant's code first matters. */
  | { from: "probe"; probe: number }
  /** A fork at an earlier place that is quiet: before a test, or before the mutant's file loads. */
  | { from: "checkpoint"; checkpoint: string }
  /** A process that has loaded only the framework. */
  | { from: "start" }
  /** One that no fork has made. */
  | { from: "new-process" };

/** How a mutant is to meet a unit. */
export interface Plan {
  origin: Origin;
  /** Whether the mutated file must hold the edit and nothing else. */
  exact: boolean;
  /** Set when the mutant makes the unit deal with a clock that mutest does not drive. */
  realTime?: boolean;
  /** Set when the services must be put back just before its run. */
  isOnCleanService?: boolean;
}

export interface TrialFailure extends Failure {
  /**
   * `failed` is a failure that the framework reported, and `endless` a proven hang.
   * The other three may be the doing of the machine or of a fork, and not the mutant's.
   */
  cause: "failed" | "endless" | "time" | "memory" | "died";
  /** Set when its test is flaky, and has been shown to fail because of the mutant. */
  isToldApart?: boolean;
}

export interface TrialResult {
  unit: Profile;
  /** Undefined when it passed. */
  failure?: TrialFailure;
  inputs?: string[];
  files?: FileUse;
  /** The failures of the tests that it ignored. */
  excused?: Failure[];
  conversation?: Conversation;
  /** Says why its passing is no evidence that the mutant survives. */
  noVerdict?: string;
}

/** A failed run with a mutant in place. It becomes a verdict once its control has passed. */
export interface Kill extends TrialResult {
  failure: TrialFailure;
}

export const isKill = (result: TrialResult): result is Kill => result.failure !== undefined;

/** What became of a run, or of a trial: a result, another plan to try, or the reason why only swap can decide. */
export type Attempt = { result: TrialResult } | { retry: Plan } | { defer: string };
