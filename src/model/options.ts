import type { Mutator } from "./mutator.ts";

export const reportFormats = ["json", "html", "markdown", "sarif"] as const;

export const runnerNames = ["vitest", "jest", "mocha", "node", "bun", "angular", "command"] as const;

export type RunnerName = (typeof runnerNames)[number];

/** A minimum score for a part of the project. */
export interface Threshold {
  /** As the user wrote it: a workspace package, or a file, folder or glob that starts in `dir`. */
  name: string;
  dir: string;
  /** From 0 to 1. */
  minScore: number;
}

/** Flags and config, merged and validated. Paths of files are absolute. */
export interface Options {
  /** A real path. Targets are relative to it. */
  cwd: string;
  targets: string[];
  /** The config file that was read. */
  configFile?: string;
  /** The config's targets, relative to its folder. They apply when `targets` has exclusions at most. */
  configTargets?: string[];

  // Which mutants.
  disable: string[];
  enable: string[];
  /** The user's own, from the config. */
  mutators: Mutator[];
  match?: RegExp;
  blacklist: string[];
  /** Checksums, or prefixes of them. */
  only: string[];
  survivors: boolean;
  since?: string;
  /** A JSON report of the commit that `since` compares with. */
  base?: string;
  lostKills: boolean;
  shard?: { index: number; total: number };
  typecheck: boolean;
  /** Noise filters to turn off, by name or `*`. */
  disableFilter: string[];
  /** Calls that count as logging, in place of the built-in list. */
  loggingCalls?: string[];

  // How they are tested.
  testCommand?: string;
  /** Globs with their folders: only these test files run. */
  tests: { glob: string; dir: string }[];
  /** Seconds, for the whole run. */
  maxTime?: number;
  runner?: RunnerName;
  engine?: "warm" | "swap";
  /** A custom exec step, or false to only write the mutants. */
  exec?: string | false;
  /** Seconds. */
  execTimeout?: number;
  testRecursive: boolean;
  /** Go on without the tests that fail at the baseline. */
  skipFailingTests: boolean;
  /** Run the whole test command first, and not only the test files that can reach a target. */
  fullBaseline: boolean;
  /** Never skip the time that tests spend waiting. */
  realTime: boolean;
  /** False to start a new process for each warm run. */
  fork: boolean;
  /** Stay alive, and test again what each saved file can have changed. */
  watch: boolean;
  inPlace: boolean;
  /** Paths outside the copy that tests and mutants may really change. */
  allowWrite: string[];
  /** A command that puts a shared service back. */
  reset?: string;
  concurrency: number;
  /** Megabytes for each worker. */
  maxMemory: number;
  cache: boolean;
  /** How many warm or cached verdicts to test again on swap. */
  verify?: number | false;
  doNotRemoveTmpFolder: boolean;

  // What is reported.
  /** From 0 to 1. */
  minScore?: number;
  thresholds?: Threshold[];
  /** Without it, a terminal gets the summary and a pipe gets pretty. */
  format?: "summary" | "pretty" | "classic" | "github" | "jsonl";
  /** Show every finding in the summary, and not only the top ones. */
  allFindings: boolean;
  /** Report files; `-` is standard output. */
  json?: string;
  html?: string;
  markdown?: string;
  sarif?: string;
  /** The blacklist that the undetected mutants are added to. */
  writeBlacklist?: string;
  verbose: boolean;
  debug: boolean;
  quiet: boolean;
}

/** The limit for one call of the exec step, unless the user sets another. */
export const EXEC_TIMEOUT_SECONDS = 10;

interface Output {
  format: (typeof reportFormats)[number];
  /** `-` is standard output. */
  path: string;
}

export function outputsOf(options: Options): Output[] {
  return reportFormats.flatMap((format) => {
    const path = options[format];
    return path === undefined ? [] : [{ format, path: streamNamed(path) === "stdout" ? "-" : path }];
  });
}

/** The shell may have sent such a stream to a log, which must be added to and not replaced. */
export function streamNamed(path: string): "stdout" | "stderr" | undefined {
  if (["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].includes(path)) return "stdout";
  return ["/dev/stderr", "/dev/fd/2", "/proc/self/fd/2"].includes(path) ? "stderr" : undefined;
}
