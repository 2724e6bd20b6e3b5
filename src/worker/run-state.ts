import type { ChildProcess } from "node:child_process";
import type { Test } from "../model/result.ts";
import { driveDateOf, realNow } from "./clocks.ts";
import type { IdleTime } from "./idle-time.ts";
import { type IoListener, isProjectCall, isRunning, projectPath } from "./io.ts";
import { endlessLoopCheck, processorMs } from "./loop-watch.ts";
import { exposeProbes, type ProbeListener } from "./probe-target.ts";
import type { RunReply, RunRequest } from "./protocol.ts";
import { createRecorder } from "./recorder.ts";
import { startRunClock } from "./run-clock.ts";
import { testNamer, testOf } from "./test-id.ts";
import { heapMb } from "./v8-settings.ts";
import { collectVariables, watchVariablesOf } from "./variables.ts";

const messageLimit = 2000;

export const endlessWait = "The tests wait for something that will never happen.";
const overlongWait = "The tests wait far longer than they do without the mutant.";

/** What a runner tells, and asks, while it runs one unit. Paths are absolute. */
export interface Run {
  /** Call once for each test, in the order of collection, whether or not it will run. */
  idOf(path: string, titles: string[]): string;
  /** False for a test that is not selected, and for every test once the run has failed and is to stop. */
  wants(id: string): boolean;
  /** Whether the rest of the run can be skipped. */
  stopped(): boolean;
  /** Call around a test together with its `beforeEach` and `afterEach` hooks and its retries. */
  testStarted(id: string): void;
  testEnded(id: string, failure?: string): void;
  /** Anything outside a test that would make the framework exit with an error. */
  fail(message: string): void;
  /** Something that may or may not do so. Unless a test fails too, the swap engine decides. */
  doubt(message: string): void;
  /** A module that the run evaluated, or a snapshot that it used, when that is not read through `fs` each time. */
  loaded(path: string): void;
  /** Project code was loaded in a way that hides what it loads in turn. */
  loadedUnseen(): void;
  /** A file that the run got as text from the framework. */
  readAsText(path: string): void;
  /** A file that the framework type-checks as it loads it. A run that selects no test must still do so. */
  typeChecked(path: string): void;
  /** For a framework that gives tests a realm of their own: call with its global object before anything runs. */
  useRealm(realm: typeof globalThis): void;
  /** The rest of the run skips no idle time. */
  useRealTime(): void;
  /** The run left something in this process that the next must not meet. */
  contaminate(): void;
}

export interface RunState {
  run: Run;
  probes: ProbeListener;
  io: IoListener;
  /** Nothing is left that could wake the tests. Gives up on them, unless they may expect their timeout. */
  idle(): void;
  finish(): Omit<RunReply, "heapMb">;
}

export interface RunSetup {
  root: string;
  idleTime: IdleTime;
  beforeTest(): void;
  /** Ends a wait that is in vain. */
  giveUp(): void;
}

export function createRunState(request: RunRequest, setup: RunSetup): RunState {
  const { root, idleTime, beforeTest, giveUp } = setup;
  const reply: Omit<RunReply, "heapMb"> = {
    failures: [],
    testsRun: 0,
    insideTestsMs: 0,
    wrote: false,
    written: [],
  };
  const { limits } = request;
  const [selected, ignored] = [request.select && new Set(request.select), new Set(request.ignore)];
  const titled = request.titles && new RegExp(`(^| > )(${request.titles.join("|")})$`);
  const recorder = request.record && createRecorder(idleTime.isSkipping);
  const mutatedFiles = new Set(request.record);
  const isEndless = limits && endlessLoopCheck(limits.loops, processorMs, heapMb);
  const name: (test: Test) => string = testNamer();
  const started = new Map<string, { at: number; raced(): boolean }>();
  const inputs = new Set<string>();
  const children: ChildProcess[] = [];
  const files = new Map<string, string>();
  const unseen = { loads: false, processes: false };
  /** From when the tests are seen to wait for nothing, until one ends. It may expect its timeout, or be tried again. */
  let isStuck = false;

  function watch(realm: typeof globalThis): void {
    recorder?.watch(realm);
    watchVariablesOf(realm.process);
  }
  collectVariables(inputs);
  watch(globalThis);

  const stopped = (): boolean => !!limits && (reply.failures.length > 0 || reply.endless !== undefined);

  function idle(): void {
    if (recorder) recorder.recording.wentIdle = true;
    const excused = [...started.keys()].slice(-1).some((id) => ignored.has(id));
    if (!limits?.idleIsHang || excused) return;
    isStuck = true;
    giveUp();
  }

  const clock = startRunClock(idleTime, request, {
    hasWritten: () => reply.wrote,
    onOutside: () => recorder?.markNondeterministic(),
    // While modules load, the timers are mostly those of dependencies, and the work is the framework's.
    onRace: () => started.size > reply.testsRun && recorder?.markNondeterministic(),
    onStuck: idle,
    onOverdue() {
      if (!stopped()) reply.endless = overlongWait;
      giveUp();
    },
  });

  function addFailure(message: string, test?: string): void {
    if (isStuck && !stopped()) reply.endless = endlessWait;
    const raced = (test !== undefined && started.get(test)?.raced()) || undefined;
    reply.failures.push({ test, message: message.slice(0, messageLimit), raced });
  }

  function readAsText(file: string | undefined): void {
    if (file && recorder && !recorder.recording.textFiles.includes(file))
      recorder.recording.textFiles.push(file);
  }

  const run: Run = {
    idOf(path, titles) {
      if (!files.has(path)) files.set(path, projectPath(root, path) ?? path);
      return name({ file: files.get(path) ?? path, name: titles.join(" > ").replaceAll(root, ".") });
    },
    wants: (id) => !stopped() && ((selected?.has(id) ?? true) || !!titled?.test(testOf(id).name)),
    stopped,
    testStarted(id) {
      beforeTest();
      recorder?.testStarted(id);
      started.set(id, { at: realNow(), raced: clock.watchForRace() });
    },
    testEnded(id, failure) {
      const ms = realNow() - (started.get(id)?.at ?? realNow());
      recorder?.testEnded(id, ms);
      reply.testsRun += 1;
      reply.insideTestsMs += ms;
      if (failure !== undefined && !ignored.has(id)) addFailure(failure, id);
      isStuck = false;
    },
    fail(message) {
      if (reply.failures.length < 100) addFailure(message);
    },
    doubt: (message) => (reply.doubt ??= message.slice(0, messageLimit)),
    loaded(path) {
      const file = projectPath(root, path);
      if (file) inputs.add(file);
    },
    loadedUnseen: () => (unseen.loads = true),
    readAsText: (path) => readAsText(projectPath(root, path)),
    typeChecked(path) {
      const file = projectPath(root, path);
      if (file && recorder && mutatedFiles.has(file)) (recorder.recording.checkedFiles ??= []).push(file);
    },
    useRealm(realm) {
      exposeProbes(realm);
      driveDateOf(realm);
      watch(realm);
    },
    useRealTime: idleTime.stop,
    contaminate: () => (reply.contaminated ??= "state"),
  };

  return {
    run,
    probes: {
      hit: (probe) => recorder?.hit(probe),
      hasHit: recorder?.hasHit,
      loop(id, iterations, sample) {
        if (recorder) recorder.recording.loops[id] = Math.max(iterations, recorder.recording.loops[id] ?? 0);
        if (isEndless?.(id, iterations, sample)) throw new Error((reply.endless = "A loop did not end."));
      },
    },
    io: {
      read(file, content) {
        inputs.add(file);
        if (content && mutatedFiles.has(file) && isProjectCall()) readAsText(file);
      },
      wrote(file) {
        reply.wrote = true;
        if (file === undefined) recorder?.markNondeterministic();
        else if (!reply.written.includes(file)) reply.written.push(file);
      },
      started(child) {
        unseen.processes = true;
        reply.wrote = true;
        clock.metOutside();
        if (child) children.push(child);
      },
      shared(what) {
        recorder?.markNondeterministic();
        if (!recorder?.recording.shared.includes(what)) recorder?.recording.shared.push(what);
      },
    },
    idle,
    finish() {
      collectVariables();
      if (children.some(isRunning)) reply.contaminated = "processes";
      return {
        ...reply,
        ...clock.finish(),
        ...(!unseen.loads && { [unseen.processes ? "ownInputs" : "inputs"]: [...inputs] }),
        recording: recorder?.finish(),
      };
    },
  };
}
