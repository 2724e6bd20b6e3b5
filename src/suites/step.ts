import type { RunnerName } from "../model/options.ts";
import type { RunnerCall } from "../runners/command-line/call.ts";
import type { Env } from "../runners/command-line/words.ts";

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
