import type { RunnerName } from "../../model/options.ts";
import type { Test } from "../../model/result.ts";
import type { IsBefore, RunnerCall } from "../command-line/call.ts";
import type { Word } from "../command-line/words.ts";

/** Texts by their paths. */
export type Files = Record<string, string>;

/** What the self-test makes its tiny project from. */
export interface SampleRecipe {
  /** It has its own, so that none is looked for in the folders above. */
  config: Files;
  /** The arguments for Node that make a plain run. */
  plainRun: string[];
  testFile: string;
  /** Gives the test file `it`, `assert`, and `values`: what the modules export. */
  head: string;
  /** Each with the code that comes before the value it exports. */
  modules: Files;
}

/** A runner that a project installs. */
export interface RunnerPackage {
  name: Exclude<RunnerName, "command">;
  title: string;
  /** The major versions that run warm. */
  oldest: number;
  newest: number;
  /** Matches the names of its config files. */
  config: RegExp;
  programs: string[];
  /**
   * Reads a call of one of those, which `launcher` starts. Undefined when it is no run of tests. It drops the flags for
   * watching, coverage and snapshots, and those that pick tests by git.
   */
  read(launcher: Word[], words: Word[], isBefore: IsBefore): RunnerCall | undefined;
}

/** How a runner runs warm. */
export interface WarmRunner {
  /** Below `src`: the script that passes an `Adapter` to `serve`. */
  worker: string;
  /** False for a worker that passes Node's flags on to its test processes, and must not have them itself. */
  takesNodeArgs: boolean;
  /** The self-test's project, or the runner on which this one rests. */
  sample: SampleRecipe | RunnerName;
  /** Set when the worker builds the sources, without the checks by which a plain run may reject an edit. */
  builds?: boolean;
}

/** What mutest knows of one runner, outside its worker. */
export interface Descriptor {
  package?: RunnerPackage;
  /** For a runner that is the `test` command of a larger program. `read` gets the words that start it, and the rest. */
  command?: { program: string; read(start: Word[], words: Word[]): RunnerCall };
  /** What its test files import. */
  module: string;
  /** Matches a command or config with which test files share a process, so that each meets what the earlier ones have left. */
  sharesProcess?: RegExp;
  /** Without it, each run starts the runner anew. */
  warm?: WarmRunner;
  /** The tests that a run's output names as failed, with their files from the folder that it ran in. */
  failingTests?(output: string): Test[];
}
