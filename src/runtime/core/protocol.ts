// What the warm engine, its workers and their test processes say to each other. Paths are from the project root.

import type { Suite } from "../../model/suite.ts";
import type { Studied, Study } from "./study.ts";

export interface StartRequest {
  /** The sandbox's root and temporary folder, absolute. */
  root: string;
  tmp: string;
  /** For the runner's own files, which a repair of the sandbox must not remove. */
  ownTmp: string;
  suite: Suite;
  /** Whether test processes may fork. */
  mayFork: boolean;
}

/** Tests that the framework runs in one process: for most frameworks, one test file. */
export interface Unit {
  /** The same in every sandbox. */
  id: string;
  /** Units of one kind are forked from one idle process. A worker must replace that to run another kind. */
  kind?: string;
  hasManyFiles?: boolean;
  /** The id of a unit of many files that has this one's file among them. */
  partOf?: string;
  /** Set when the unit cannot run warm, as a clause that says why. Only the swap engine runs it. */
  needsSwap?: string;
}

/** What a worker needs to use the global set-up of another. */
export interface Handover {
  /** The variables that it has set. */
  env: Record<string, string | undefined>;
  /** The runner's own. */
  data?: unknown;
}

/** How a worker that has loaded its config is to go on. */
export interface SetUpOrder {
  setsUp: boolean;
  tearsDown: boolean;
  handover?: Handover;
}

/** By a server's port or path: how often each word was sent to it. */
export type Conversation = Record<string, Record<string, number>>;

/** The word in a conversation for a command that empties a table or a database. */
export const EMPTYING = "(emptying)";

export type StartReply =
  | {
      units: Unit[];
      /** Whether a plain run may fail where every unit passes, as by a global teardown. */
      plainMayFail?: boolean;
      /** Set when the config has code that may fail a run whose tests pass, as a clause. */
      lastWord?: string;
      /** What its global set-up has given to the tests. */
      handover?: Handover;
      /** `host:port` of its servers that only hand out the tests' code, and so are no services. */
      servers?: string[];
    }
  | StartRefusal;

export interface StartRefusal {
  unavailable: string;
  /** Set when nothing is amiss, but only the first worker can have the global set-up. */
  staysOut?: boolean;
}

export interface RelatedRequest {
  /** The units to look at. */
  units: string[];
  targets: string[];
  /** Folders and files that a build writes, which may hold a target's code. */
  outputs: string[];
  /** Files that any unit may load though no import names them. */
  implicit: string[];
}

export interface Unrelated {
  /** The units whose own imports lead to no target, each with the files of packages that it imports, absolute. */
  units: { id: string; dependencies: string[] }[];
  /** The source of a pattern that matches the framework's own files. */
  frameworkFiles: string;
}

/** A mutant that is compiled into its source. */
export interface Switch {
  file: string;
  id: number;
  /** It is hit just before the mutant's code would first run, or first give another value. */
  probe: number;
}

/** A mutant whose real text is in its file. */
export interface EditedFile {
  file: string;
  /** The first of the file's probes, and the one after its last. Only an outdated copy of the file can hit them. */
  probes: [from: number, to: number];
}

/** What a run is for. With neither a switch nor an edit, it is a control. */
export interface Trial {
  switchOn?: Switch;
  edited?: EditedFile;
  /** Set when the unit starts a process or a thread. The switch will do for as long as none of them opens its file. */
  startsProcesses?: boolean;
  /** It is over once these tests have ended. */
  until?: string[];
  /** Tests whose failure does not count. */
  ignore: string[];
}

interface Changes {
  /** Files whose text differs from what it was at the previous request. */
  changed: string[];
}

/** A probe's number, or a checkpoint's name. */
export type Point = number | string;

export const checkpointBeforeLoading = (file: string): string => `load ${file}`;

export interface RunRequest extends Trial, Changes {
  unit: string;
  /** Only the tests whose own titles match these patterns. No verdict may rest on such a run. */
  titles?: string[];
  /** Only the tests with these ids. */
  only?: string[];
  /** Set when a failure does not stop the run. */
  countsAll?: boolean;
  study?: Study;
  /** Set after the baseline: stop at the first failure, and cut loops and hangs short. */
  limits?: Limits;
  /** The files that are being mutated, when the run is to be recorded in detail. */
  record?: string[];
  /** Whether the clock may jump to the next timer when the tests wait for nothing else. */
  skipIdle?: boolean;
  /** The run pauses when it first comes to each of these. */
  pauseAt?: Point[];
  /** About how many children it will have there. */
  expectedForks?: number;
  /** Set when only a timeout stops it early, since a later test may tidy up what an earlier one has left in a service. */
  runsToEnd?: boolean;
  /** Whether the reply is to have the `conversation`. */
  overhears?: boolean;
  /** Set when its process must not come from a fork. */
  needsNewProcess?: boolean;
}

export interface Limits {
  /** The most iterations that each loop made at the baseline, where that was many. */
  loops: Record<number, number>;
  /** The tests hang when none ends within this much idle time, beyond what their own timeouts allow. */
  patienceMs: number;
  /** The user's limit, which holds for the idle time of the whole run. */
  totalMs?: number;
}

/** A run without any mutant waits at a point, so that mutants can go on from there. */
export interface Pause {
  point: Point;
  /** Whether it can fork here. */
  isQuiet: boolean;
  /** The last checkpoint at which it could. */
  checkpoint?: string;
  /** The tests that have passed since the previous pause. */
  passed: string[];
  mayHaveWritten: boolean;
}

/** `finish` says that nothing more will be forked, and gives the tests that must still run, or null for all. */
export type Order = { fork: Trial } | { finish?: string[] | null } | { abandon: true };

export type Resume = Order & Changes;

export interface Failure {
  /** Undefined for an import, a hook or an uncaught error. */
  test?: string;
  message: string;
  /** Real work or a busy machine competed with the test's timing, so it may pass the next time. */
  raced?: boolean;
  /** The test spent most of its time on the processor, where probes and switches slow it down. */
  wasBusy?: boolean;
  /** How long the test took, where a repeat would have to wait as long in real time. */
  waitedMs?: number;
}

export type Timing = Pick<Failure, "raced" | "wasBusy">;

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
  /** Sources that a package's plugin has changed. Their probes hold, but a switch may not do what its edit would. */
  rewrittenFiles?: string[];
  /** Sources whose enums a compiler has copied into other modules. */
  inlinedFiles?: string[];
  /** Modules whose type errors fail the unit, whether or not the code runs. */
  checkedFiles?: string[];
  /** Set when a plain run would also fail on type errors, which no warm run sees. */
  waivesTypeErrors?: boolean;
  loops: Record<number, number>;
  /** The longest time that a test or a hook is allowed, of those that have a limit. */
  timeoutMs?: number;
  /** The targets before whose loading it could fork. */
  quietLoads?: string[];
  /** For each probe at whose first hit it could not fork: the last checkpoint at which it could, or "" for none. */
  fallbacks?: Record<number, string>;
}

export function emptyRecording(): Recording {
  return {
    tests: [],
    probes: [],
    nondeterministic: false,
    textProbes: [],
    textFiles: [],
    loops: {},
  };
}

/** Stands for the sandbox's temporary folder in a path. */
export const tmpName = "<tmp>";

export interface FileUse {
  /** By path: a summary of what the run left there, where it had found something else. */
  left: Record<string, string>;
  /** What it wrote, and what it read or looked for in the temporary folder. */
  touched: string[];
}

/** A run that was forked at a pause gives its inputs, its tests and what it wrote only from there on. */
export interface RunReply {
  failures: Failure[];
  /** Of the tests that it was told to ignore. */
  excused?: Failure[];
  conversation?: Conversation;
  /** Set when the run was cut short because it would never have ended. */
  endless?: string;
  /** Something went wrong that a plain run may or may not count. */
  doubt?: string;
  /**
   * Set when the run is not one that a plain run could have been. `real-time`: its clocks had been moved when it met
   * one that mutest does not drive. `text`: the mutant's code was read, or may have run where no switch is on.
   * `new-process`: it used a thread that the fork had left behind.
   */
  needs?: "real-time" | "text" | "new-process";
  insideTestsMs: number;
  /** The idle time that the run skipped. No other time in a reply includes it. */
  skippedMs: number;
  /** Whether it dealt with something that keeps real time, such as another process or native code. */
  metOutside: boolean;
  /** What the run loaded, read, listed or looked for. Undefined when not all is known, as after starting a process. */
  inputs?: string[];
  /** In place of `inputs`, when only processes or threads keep those from being known: what the run itself used. */
  ownInputs?: string[];
  /** The engine adds these to such a recorded run: the targets that neither it nor those processes have opened. */
  unopened?: string[];
  /** And those that it has loaded itself, and that none of them has opened. Its probes show all that it reaches there. */
  loadedAlone?: string[];
  mayHaveWritten: boolean;
  /** The project files that it is known to have written. */
  written: string[];
  files?: FileUse;
  /** It has left a process running, or a question to its framework unanswered. The worker must start again. */
  spoilsWorker?: boolean;
  studied?: Studied;
  recording?: Recording;
}

/** Of a run in which no test has run. */
export function emptyReply(failures: Failure[] = []): RunReply {
  return {
    failures,
    insideTestsMs: 0,
    skippedMs: 0,
    metOutside: false,
    mayHaveWritten: false,
    inputs: [],
    written: [],
  };
}

/** `died` says how a process ended that gave no reply. */
export type Outcome = RunReply | { died: string };

/** After a fork, the run pauses again at the same point, with the outcome of the `child`. */
export type Step = { pause: Pause; child?: Outcome } | { done: Outcome };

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
  conversation: Conversation;
}

export interface TypeCheck {
  unit: string;
  /** As in `checkedFiles`. */
  modules: string[];
  mutant?: { file: string; text: string };
}

export interface Calls {
  /** A project with a global set-up or teardown stops before that, until `setUp`. */
  start(request: StartRequest): StartReply | { awaitsSetUp: true };
  setUp(request: SetUpOrder): StartReply;
  /** Takes the user's own text of each target. */
  sources(request: Record<string, string>): null;
  run(request: RunRequest): Step;
  resume(request: Resume): Step;
  /** Gives the type error on which the framework would fail the unit. */
  checkTypes(request: TypeCheck): string | null;
  startup(request: null): StartupReply;
  unrelated(request: RelatedRequest): Unrelated;
  /** Tells of files that the user has edited. False when only a new worker can see that. */
  saved(request: string[]): boolean;
}

export interface Call<Name extends keyof Calls = keyof Calls> {
  name: Name;
  request: Parameters<Calls[Name]>[0];
}

/** `progress` comes before the answer: as a run begins, and now and then as its tests end. */
export type Answer = { reply: unknown } | { error: string } | { progress: true };

/** It may come while a call is open, and so has an answer of its own. */
export const TEAR_DOWN = "tear down";
export type TornDown = { isTornDown: true; failure?: string };

/** A test process gets this as JSON in a variable, and talks to its worker in lines of JSON on `fd`. */
export interface ChannelSettings extends Pick<StartRequest, "root" | "tmp" | "ownTmp" | "mayFork"> {
  fd: number;
}

export const CHANNEL_VARIABLE = "MUTEST_CHANNEL";

/** `setUp` is the runner's own. */
export interface Job<SetUp = unknown> {
  request: RunRequest;
  setUp: SetUp;
  forks: boolean;
}

/** `ended` comes from a parent, after its child's `reply` if there is one. `ask` is the runner's own. */
export type Report =
  | { ready: true }
  | { unavailable: string }
  | { progress: true }
  | { pause: Pause }
  | { reply: RunReply }
  | { ended: string; isPaused: boolean }
  | { ask: unknown };
