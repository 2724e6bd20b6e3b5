// What the warm engine and its worker processes say to each other. Paths are from the project root.
import type { Suite } from "../model/suite.ts";

export interface StartRequest {
  /** The sandbox's root and temporary folder, absolute. */
  root: string;
  tmp: string;
  /** For the runner's own files, which a repair of the sandbox must not remove. */
  ownTmp: string;
  suite: Suite;
}

/** Tests that the framework runs in one isolated context: for most frameworks, one test file. */
export interface Unit {
  /** The same in every sandbox. */
  id: string;
  /** Set when the unit cannot run warm, as a clause that says why. Only the swap engine runs it. */
  needsSwap?: string;
}

export type StartReply =
  | {
      units: Unit[];
      /** Whether a plain run may fail where every unit passes: by a global teardown, or by memory that units share. */
      plainMayFail?: boolean;
    }
  | { unavailable: string };

export interface RelatedRequest {
  /** The units to look at. */
  units: string[];
  targets: string[];
  /** Folders and files that a build writes, which may hold a target's code. */
  outputs: string[];
  /** Files that any unit may load though no import names them. */
  implicit: string[];
}

export interface RunRequest {
  unit: string;
  /** Files whose text differs from what it was at the previous request. */
  changed: string[];
  /** The file that holds a mutant. */
  mutated?: string;
  /** Test ids. Without it, the whole unit runs, exactly as the framework would run it. */
  select?: string[];
  /** Adds to `select` the tests whose own titles match these patterns, for when their ids are not known yet. */
  titles?: string[];
  /** Tests whose failure does not count. */
  ignore: string[];
  /** Set for a mutant or a control: stop at the first failure, and cut loops and hangs short. */
  limits?: Limits;
  /** Whether even a run of only some tests must first compare the modules that stay loaded. */
  compare?: boolean;
  /** The files that are being mutated, when the run is to be recorded in detail. */
  record?: string[];
  /** Whether the clock may jump to the next timer when the tests wait for nothing else. */
  skipIdle?: boolean;
  /** Whether to collect the garbage before the heap is measured. */
  collect?: boolean;
}

export interface Limits {
  /** The most iterations that each loop made at the baseline, where that was many. */
  loops: Record<number, number>;
  /** Whether an empty event loop proves that the running test will never end. */
  idleIsHang: boolean;
  /** A run that would skip more idle time than this counts as hung. */
  skipMs?: number;
  /** So does one that would skip more often than this. */
  skips?: number;
}

export interface Failure {
  /** Undefined for an import, a hook or an uncaught error. */
  test?: string;
  message: string;
  /** Real work or a busy machine competed with the test's timing, so it may pass the next time. */
  raced?: boolean;
}

export interface TestRecord {
  id: string;
  ms: number;
  probes: number[];
  /** Whether it used randomness, a clock, a timer in real time or anything outside the sandbox, and so may be flaky. */
  nondeterministic: boolean;
}

export interface Recording {
  tests: TestRecord[];
  /** Probes hit outside any test: at import time, or in a hook. */
  probes: number[];
  nondeterministic: boolean;
  /** Whether nothing but the reading of a clock has made it, or any of its tests, nondeterministic. */
  onlyReadsClocks?: boolean;
  /** Probes in functions whose text was read, and sources that were read as text. */
  textProbes: number[];
  textFiles: string[];
  /** Sources whose type errors fail the unit, whether or not the code runs. */
  checkedFiles?: string[];
  loops: Record<number, number>;
  /** Whether the event loop ran empty while a test was still under way. */
  wentIdle: boolean;
  /** Whether a dependency or a built-in module was changed once the first test had started. */
  testsChangeState?: boolean;
  /** Ports, and paths outside the sandbox, that the tests used. */
  shared: string[];
}

export function emptyRecording(): Recording {
  return {
    tests: [],
    probes: [],
    nondeterministic: false,
    textProbes: [],
    textFiles: [],
    loops: {},
    wentIdle: false,
    shared: [],
  };
}

/**
 * What a run found in the modules that stay loaded. They are `changed` when they could not be put back as the
 * project first got them, and `unknown` when they are too large to compare.
 */
export type Retained = "changed" | "unknown";

/** Stands for the sandbox's temporary folder in a path. */
export const tmpName = "<tmp>";

export interface FileUse {
  /** By path: a summary of what the run left there, where it had found something else. */
  left: Record<string, string>;
  /** What it wrote, and what it read or looked for in the temporary folder. */
  touched: string[];
}

export interface RunReply {
  failures: Failure[];
  /** Set when the run was cut short because it would never have ended. */
  endless?: string;
  /** Something went wrong that a plain run may or may not count. */
  doubt?: string;
  testsRun: number;
  insideTestsMs: number;
  /** The idle time that the run skipped. No other time in a reply includes it. */
  skippedMs?: number;
  /** After skipping, it dealt with something that keeps real time, such as another process. Their clocks then differed. */
  needsRealTime?: boolean;
  /** What the run loaded, read, listed or looked for. Undefined when not all is known, as after starting a process. */
  inputs?: string[];
  /** In place of `inputs`, when only processes or threads keep those from being known: what the run itself used. */
  ownInputs?: string[];
  /** The engine adds these to such a recorded run: the targets that neither it nor those processes have opened. */
  unopened?: string[];
  /** Whether it may have changed the sandbox. */
  wrote: boolean;
  /** The project files that it is known to have written. */
  written: string[];
  files?: FileUse;
  /** A run that does not compare reports what an earlier one has found. */
  retained?: Retained;
  /** Set when it left something behind that cannot be undone, in the test process or as a process of its own. */
  contaminated?: "state" | "processes";
  /** The test process's JavaScript heap. */
  heapMb: number;
  recording?: Recording;
}

export interface StartedProcess {
  command: string;
  /** Its process id, while it is still running. */
  runningAs?: number;
}

/** What the framework itself did with the project outside any unit: its config, and global set-up. */
export interface StartupReply {
  probes: number[];
  /** What it read, which includes the modules that it served to the units. */
  inputs: string[];
  configFiles: string[];
  processes: StartedProcess[];
  shared?: string;
}

/** What it takes for a worker to see the files that the user has edited. */
export type AfterSave = "nothing" | "renewing" | "restarting";

export interface Calls {
  start(request: StartRequest): StartReply;
  /** `died` is for a framework whose tests run in a process of their own. */
  run(request: RunRequest): RunReply | { died: string };
  startup(request: null): StartupReply;
  /** Gives the ids of the units that surely load no target. */
  unrelated(request: RelatedRequest): string[];
  /** Drops all that tests have left in memory. False when only a new process can do that. */
  renew(request: null): boolean;
  /** Tells of files that the user has edited. They are also among the next run's `changed`. */
  saved(request: string[]): AfterSave;
}

export interface Call<Name extends keyof Calls = keyof Calls> {
  name: Name;
  request: Parameters<Calls[Name]>[0];
}

export type Answer = { reply: unknown } | { error: string };
