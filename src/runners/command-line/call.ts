import type { RunnerName } from "../../model/options.ts";
import { flagName } from "./flags.ts";
import { type Env, type Word, wordsOf } from "./words.ts";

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

/** Whether the installed release is older than a version. */
export type IsBefore = (version: string) => boolean;

export function bailUnlessGiven(args: Word[], flag: string): Word[] {
  return args.some((word) => /^(-b|-x|--(bail|failfast|maxfailures))$/.test(flagName(word)))
    ? []
    : wordsOf(flag);
}
