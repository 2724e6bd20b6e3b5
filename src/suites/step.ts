import type { RunnerName } from "../model/options.ts";
import type { Env, Word } from "./words.ts";

/** One start of a test runner, with what does not belong in a mutation run taken out. */
export interface RunnerCall {
  runner: RunnerName;
  /** The words that start it, with the flags that keep it from watching, measuring coverage and writing snapshots. */
  start: Word[];
  /** The flags that stop it at the first failure. */
  bail: Word[];
  args: Word[];
  /** Set when its operands choose test files: by their paths, or as filters that may match any part of a path. */
  takesFiles?: "paths" | "filters";
  nodeArgs: string[];
  env?: Env;
  dropped: string[];
  swapReason?: string;
  swapAdvice?: string;
  /** Whether it is started by a program that only gives it variables, which watching it will show. */
  isWrapped?: boolean;
}

interface StepBase {
  /** As a shell command, without its variables. */
  text: string;
  /** The variables that scripts set for it, `npm_lifecycle_event` among them. */
  env: Env;
}

/** A script is a row of steps, once the scripts that it calls have been put in their places. */
export type Step = StepBase &
  (
    | { kind: "runner"; call: RunnerCall }
    /** A linter, a coverage tool or the like, which must not decide a verdict. */
    | { kind: "check" }
    /** Runs the test scripts of a workspace's members. */
    | { kind: "fan-out" }
    /** A build, or any other command. */
    | { kind: "other" }
    /** A whole script that only the shell can read. */
    | { kind: "script" }
  );

export function runs(step: Step, runner?: RunnerName): boolean {
  return step.kind === "runner" && step.call.runner === runner;
}
