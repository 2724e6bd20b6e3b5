import type { RunnerName } from "./options.ts";

/** No command can hold this otherwise. */
export const FILES = "\0files";

/** What a test script does before one of its test runs. */
export interface Preparation {
  /** Shell commands. They run once, unless the tests turn out to load what they build from a mutated file. */
  commands: string[];
  /** Whether one may start or reset something that the tests need each time, as a compiler does not. */
  mayServeTests: boolean;
  /** What follows the tests in the script. It runs only if those commands have used a service. */
  afterwards?: string[];
}

/** A package's build script, which runs only if the tests turn out to need its output. */
export interface Build {
  /** Undefined when the test script has this build in it already. */
  command?: string;
  /** The folders and files that it is expected to write, from the project root. */
  outputs: string[];
  /** Whether its package offers some of that to others. */
  hasDeclaredOutput: boolean;
  /** The names of the packages for which that is missing. `..` stands for the path that their own tests may use. */
  unbuilt: string[];
  /** The folders of the packages whose code it may take in. */
  takesIn: string[];
}

/** One run of tests. A script may have several, and in a workspace each package has its own. */
export interface Suite {
  /** The folder that the tests run in, from the project root; `.` for the root. */
  dir: string;
  runner: RunnerName;
  /** The shell command of a plain run, in `dir`. Exit 0 means that the tests pass. */
  command: string;
  /** The same, stopping at the first failure where the runner can. */
  bailCommand: string;
  /** The same for only some test files, which take the place of `FILES`. Undefined when the runner takes none. */
  filesCommand?: string;
  /** Set when its test files may share a process. */
  sharesProcess?: boolean;
  /** Variables that the test script sets, and those that keep the runner from watching or writing snapshots. */
  env: Record<string, string>;
  /**
   * The runner's own arguments, globs expanded, without a sub-command such as Vitest's `run`. They do not speak of
   * watching, coverage, type tests or writing snapshots: a warm runner turns those off itself, as `command` does.
   */
  args: string[];
  /** With `--tests`: the only files that run, from the root. A runner may take those in `args` for parts of names. */
  testFiles?: string[];
  /** Flags that the script gives to Node itself, such as `--import tsx`. */
  nodeArgs: string[];
  /** Why these tests cannot run warm, when they cannot: a clause that can follow "because". */
  swapReason?: string;
  /** What the user can do about that, as a sentence. */
  swapAdvice?: string;
  /** Set when `command` does not show which runner it starts, so that it must be watched once. */
  isOpaque?: boolean;
  /** `args` as the shell must be given them, when they have globs for files that a build may have yet to write. */
  argsWithGlobs?: string;
  preparation?: Preparation;
  /** Each comes after those that it takes in. */
  builds?: Build[];
  /** The preparation and the tests as one command. Its `dir` and `env` are also those of the preparation and the builds. */
  script?: Pick<Suite, "dir" | "command" | "bailCommand" | "filesCommand" | "env">;
}
