import { runnerNames } from "../model/options.ts";
import type { Config } from "./config.ts";
import * as value from "./values.ts";

export type Key = keyof Config;

export interface OptionSpec {
  kind: value.ValueKind;
  help: string;
  short?: string;
  /** A switch that is on by default, so that its flag is `--no-…`. */
  on?: boolean;
  /** What `--no-…` does, for an option that also takes a value. */
  negated?: string;
  configOnly?: boolean;
}

const mutatorNames = value.listOf({ ...value.text("name", "a mutator's name"), completes: "mutators" });

/** Every option, by heading. The flags, the config's checks, shell completion and the docs come from it. */
export const optionGroups = {
  "Which mutants": {
    targets: {
      kind: value.listOf(value.text("target", "a list of files, folders, globs or package names")),
      help: "what to mutate when the command names nothing",
      configOnly: true,
    },
    disable: { kind: mutatorNames, help: "leave out a mutator, or a prefix as in 'branch/*'" },
    enable: { kind: mutatorNames, help: "add a mutator that is opt-in or disabled, or a prefix" },
    mutators: { kind: value.listOf(value.mutator), help: "your own mutators", configOnly: true },
    match: { kind: value.pattern, help: "only inside functions and methods whose name matches" },
    blacklist: { kind: value.listOf(value.file), help: "ignore the checksums that this file lists" },
    only: { kind: value.listOf(value.checksum), help: "only this mutant; a unique prefix will do" },
    survivors: { kind: value.toggle, help: "only what the last run left undetected" },
    since: {
      kind: value.text("ref", "a git branch, tag or commit"),
      help: "only lines changed since the merge base with this git ref",
    },
    base: {
      kind: { ...value.file, placeholder: "report.json" },
      help: "the results to find lost kills against, where the cache lacks them",
    },
    lostKills: { kind: value.toggle, on: true, help: "with --since, look at the changed lines only" },
    shard: { kind: value.shard, help: "only part I of N, counting from 1" },
    typecheck: { kind: value.toggle, on: true, help: "also test the mutants that the compiler rejects" },
    disableFilter: {
      kind: value.listOf(value.text("name", "a filter's name")),
      help: "turn off a noise filter, or all with '*'",
    },
    loggingCalls: {
      kind: value.listOf(value.text("name", "a list of call names")),
      help: "the calls that count as logging, in place of the built-in list",
      configOnly: true,
    },
  },
  "How they are tested": {
    testCommand: {
      kind: value.text("cmd", "a shell command"),
      help: "the project's tests; exit 0 means that they pass (default: detected)",
    },
    tests: { kind: value.listOf(value.glob), help: "only these test files" },
    runner: {
      kind: value.oneOf(...runnerNames),
      help: `${runnerNames.slice(0, -1).join(", ")} or command (default: detected)`,
    },
    engine: {
      kind: value.oneOf("warm", "swap"),
      help: "warm or swap (default: warm where the runner has it)",
    },
    exec: {
      kind: value.execStep,
      help: "a custom exec step, run once for each mutant",
      negated: "only write the mutants, and say where",
    },
    execTimeout: {
      kind: value.seconds,
      help: "the limit for one mutant (default: from the baseline; 10 with --exec)",
    },
    maxTime: { kind: value.duration, help: "end by then with every report, as in 90s, 10m or 1h" },
    testRecursive: {
      kind: value.toggle,
      help: "also run the tests of packages that depend on the mutated one",
    },
    skipFailingTests: { kind: value.toggle, help: "go on without the tests that fail with no mutant" },
    fullBaseline: {
      kind: value.toggle,
      help: "run the whole test command first, not only the tests that can reach a target",
    },
    realTime: { kind: value.toggle, help: "never skip the time that tests spend waiting" },
    fork: {
      kind: value.toggle,
      on: true,
      help: "start a new process for each run, as on a system without fork",
    },
    watch: { kind: value.toggle, help: "stay alive, and test again what each saved file can have changed" },
    inPlace: { kind: value.toggle, help: "mutate the project itself, not a copy; restored after any crash" },
    allowWrite: {
      kind: value.listOf({ ...value.file, placeholder: "path", expects: "the path of a file or folder" }),
      help: "tests and mutants may really change this path outside the copy",
    },
    reset: {
      kind: value.text("cmd", "a shell command"),
      help: "puts a database or another service back after a mutant has spoilt it",
    },
    concurrency: {
      kind: value.wholeNumber("n", 1, 1024),
      short: "j",
      help: "the number of workers (default: what fits the cores and the memory; 1 with --exec or --in-place)",
    },
    maxMemory: {
      kind: value.wholeNumber("mb", 64, 1_048_576),
      help: "megabytes for each worker (default: 2048, or less on a small machine)",
    },
    cache: { kind: value.toggle, on: true, help: "neither read nor write earlier verdicts" },
    verify: {
      kind: value.orFalse(value.wholeNumber("n", 1, 1_000_000)),
      help: "test N warm or cached verdicts again on swap; exit 4 if one differs",
      negated: "verify nothing, whatever the config says",
    },
    doNotRemoveTmpFolder: { kind: value.toggle, help: "keep the temporary folder after the run" },
  },
  Reports: {
    minScore: { kind: value.score, help: "exit 1 below this score: 0.8, 80 or 80%" },
    thresholds: {
      kind: value.thresholds,
      help: "a minimum score for each glob or workspace package",
      configOnly: true,
    },
    format: {
      kind: value.oneOf("summary", "pretty", "classic", "github", "jsonl"),
      help: "summary, pretty, classic, github or jsonl (default: summary on a terminal, else pretty)",
    },
    allFindings: { kind: value.toggle, help: "show every finding in the summary, not only the top ones" },
    json: { kind: value.reportFile, help: "write a JSON report; - is standard output" },
    html: { kind: value.reportFile, help: "write an HTML report" },
    markdown: { kind: value.reportFile, help: "write a Markdown report" },
    sarif: { kind: value.reportFile, help: "write a SARIF report" },
    writeBlacklist: { kind: value.outputFile, help: "add the undetected mutants to this blacklist" },
  },
  Messages: {
    verbose: { kind: value.toggle, help: "say more about each step" },
    debug: { kind: value.toggle, help: "say everything, with stack traces" },
    quiet: { kind: value.toggle, help: "print no progress or notes" },
  },
} satisfies Record<string, Partial<Record<Key, OptionSpec>>>;

export const optionTable: Record<Key, OptionSpec> = {
  ...optionGroups["Which mutants"],
  ...optionGroups["How they are tested"],
  ...optionGroups.Reports,
  ...optionGroups.Messages,
};

export function kebabCase(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}
