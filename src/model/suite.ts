import type { RunnerName } from "./options.ts";

/** One test command of the project: in a workspace, one package's. */
export interface Suite {
  /** The folder that the tests run in, from the project root; `.` for the root. */
  dir: string;
  runner: RunnerName;
  /** The shell command of a plain run, in `dir`, build steps included. Exit 0 means that the tests pass. */
  command: string;
  /** The same, stopping at the first failure where the runner can. */
  bailCommand: string;
  /** Variables that the test script sets, and those that keep the runner from watching or writing snapshots. */
  env: Record<string, string>;
  /**
   * The runner's own arguments, globs expanded, without a sub-command such as Vitest's `run`. They do not speak of
   * watching, coverage, type tests or writing snapshots: a warm runner turns those off itself, as `command` does.
   */
  args: string[];
  /** Flags that the script gives to Node itself, such as `--import tsx`. */
  nodeArgs: string[];
  /** Why these tests cannot run warm, when they cannot: a clause that can follow "because". */
  swapReason?: string;
}
