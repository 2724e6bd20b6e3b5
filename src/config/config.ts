import type { Mutator } from "../model/mutator.ts";
import type { RunnerName } from "../model/options.ts";

/** What a config file exports. Paths are relative to the file's folder. */
export interface Config {
  /** Files, folders, globs, `!exclusions`, package names and `file.ts:10-40`. Default: the package's sources. */
  targets?: string[];
  /** Mutators to leave out, by name or as `branch/*`. */
  disable?: string[];
  /** Mutators to add, by name or as `branch/*`. */
  enable?: string[];
  /** Your own mutators. */
  mutators?: Mutator[];
  /** Mutate only inside functions and methods whose name matches. */
  match?: string | RegExp;
  /** Files that list the checksums of mutants to ignore. */
  blacklist?: string | string[];
  /** Test only these checksums, or unique prefixes of them. */
  only?: string[];
  /** Test only what the last run left undetected. */
  survivors?: boolean;
  /** Test only the lines changed since the merge base with this git ref. */
  since?: string;
  /** A JSON report of the merge base, to find lost kills against where the cache does not have its results. */
  base?: string;
  /** False to look at the changed lines only. */
  lostKills?: boolean;
  /** One part of the mutants, such as `"1/3"`. */
  shard?: string;
  /** Set aside the mutants that the compiler rejects. Default: true. */
  typecheck?: boolean;
  /** Noise filters to turn off, by name or `*`. */
  disableFilter?: string[];
  /** Calls that count as logging, in place of the built-in list. */
  loggingCalls?: string[];

  /** The project's tests. Exit 0 means that they pass. */
  testCommand?: string;
  /** Run only these test files, folders or globs. */
  tests?: string | string[];
  /** End by then, with every report: `"90s"`, `"10m"`, `"1h"`, or a number of seconds. */
  maxTime?: string | number;
  runner?: RunnerName;
  engine?: "warm" | "swap";
  /** A custom exec step, or false to only write the mutants. */
  exec?: string | false;
  /** The limit for one mutant, in seconds. */
  execTimeout?: number;
  /** Also run the tests of the workspace packages that depend on the mutated one. */
  testRecursive?: boolean;
  /** Go on without the tests that fail at the baseline. */
  skipFailingTests?: boolean;
  /** Run the whole test command first, and not only the test files that can reach a target. */
  fullBaseline?: boolean;
  /** Never skip the time that tests spend waiting. */
  realTime?: boolean;
  /** False to start a new process for each run, as on a system without fork. */
  fork?: boolean;
  /** Stay alive, and test again what each saved file can have changed. Only the command reads it. */
  watch?: boolean;
  /** Mutate the project itself, not a copy. */
  inPlace?: boolean;
  /** Files and folders outside the copy that tests and mutants may really change. */
  allowWrite?: string | string[];
  /** A command that puts a shared service back, after a mutant has left it in a state that fails the tests. */
  reset?: string;
  concurrency?: number;
  /** Megabytes for each worker. */
  maxMemory?: number;
  /** Read and write earlier verdicts. Default: true. */
  cache?: boolean;
  /** After the run, test this many warm or cached verdicts again on the swap engine. */
  verify?: number | false;
  doNotRemoveTmpFolder?: boolean;

  /** The lowest score that passes: `0.8`, `80` or `"80%"`. */
  minScore?: number | string;
  /** The lowest score for each glob, folder, file or workspace package: `{ "src/billing": "95%" }`. */
  thresholds?: Record<string, number | string>;
  /** Default: `summary` on a terminal, and `pretty` in a pipe. */
  format?: "summary" | "pretty" | "classic" | "github" | "jsonl";
  /** Show every finding in the summary, and not only the top ones. */
  allFindings?: boolean;
  /** Report files. `-` is standard output. */
  json?: string;
  html?: string;
  markdown?: string;
  sarif?: string;
  /** The blacklist that the undetected mutants are added to. */
  writeBlacklist?: string;
  verbose?: boolean;
  debug?: boolean;
  quiet?: boolean;
}

/** Gives a config its type. */
export function defineConfig(config: Config): Config {
  return config;
}
