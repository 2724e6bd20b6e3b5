// One run of a unit, from the job to the reply that ends its process.

import timers from "node:timers";
import { getHeapStatistics } from "node:v8";
import type { Context } from "node:vm";
import { driveDateOf, realNow } from "./clock/clocks.ts";
import { hasRealWaits } from "./clock/idle-time.ts";
import { watchWaitsOf } from "./clock/real-clocks.ts";
import { startRunClock } from "./clock/run-clock.ts";
import { longestTimerMs } from "./clock/timer-queue.ts";
import { intercept } from "./core/intercept.ts";
import { checkpointBeforeLoading, type RunReply, type RunRequest, type Trial } from "./core/protocol.ts";
import { testNamer, testOf } from "./core/test-id.ts";
import { isTimeout } from "./core/timeouts.ts";
import { watchExit } from "./exit.ts";
import { createForkPoints, type RunSetup } from "./fork-points.ts";
import { varyRandomOf } from "./fork/child.ts";
import { endlessLoopCheck, processorMs } from "./probes/loop-watch.ts";
import { probeGlobal, probesIn } from "./probes/names.ts";
import { exposeProbes, listenToLoops, listenToProbes, turnOn } from "./probes/probe-target.ts";
import { createResults } from "./results.ts";
import type { Run } from "./run.ts";
import { startStudy } from "./study/study.ts";
import { overhear } from "./trace/conversation.ts";
import { watchFootprint } from "./trace/footprint.ts";
import { projectPath } from "./trace/io.ts";
import { createRecorder } from "./trace/recorder.ts";
import { watchVariablesOf } from "./trace/variables.ts";

const { clearTimeout, setImmediate, setTimeout } = timers;
const { reallyExit } = process as unknown as { reallyExit(code: number): never };

const endless = {
  wait: "The tests wait for something that will never happen.",
  overdue: "The tests wait far longer than they do without the mutant.",
  lingering: "The test process does not end: the tests leave a timer or a server running.",
  loop: "A loop did not end.",
};
/** A framework ends its process a moment after the last test. */
const lateWorkMs = 5;
const progressMs = 500;

const heapMb = (): number => getHeapStatistics().used_heap_size / 2 ** 20;

export function startRun(request: RunRequest, setup: RunSetup): Run {
  const { channel, fork, idleTime } = setup;
  const { limits } = request;
  const notes: Pick<RunReply, "endless" | "doubt" | "needs"> = {};
  const results = createResults(
    ({ message }) => limits !== undefined && !request.countsAll && (!request.runsToEnd || isTimeout(message)),
    request.countsAll ? Infinity : undefined,
  );
  const conversation = request.overhears ? overhear() : undefined;
  const recorder = request.record && createRecorder(idleTime.isSkipping);
  const recording = recorder?.recording;
  const targets = new Set(request.record);
  const titled = request.titles && new RegExp(`(^| > )(${request.titles.join("|")})$`);
  const only = request.only && new Set(request.only);
  const studying = request.study && startStudy(request.study);
  const name = testNamer();
  const fileOf = (path: string): string | undefined => projectPath(channel.root, path);
  /** Files whose text has had an effect already, so that it is too late for a mutant's. */
  const used = new Set<string>();
  let trial: Trial = request;
  let isLingering = false;
  let lastProgress = realNow();
  let onExit: Parameters<Run["onExit"]>[0] = (code) =>
    results.fail(`The test process exited with code ${code}.`);

  const footprint = watchFootprint(channel, {
    isWatched: (file) => targets.has(file) || file === trial.switchOn?.file,
    loadsFromDisk: setup.loadsFromDisk,
    onText: readAsText,
    onProcess: () => clock.meetOutside(),
    onOutside: () => recorder?.markNondeterministic(),
  });
  const clock = startRunClock(idleTime, request, {
    hasWritten: footprint.hasWritten,
    onOutside: () => recorder?.markNondeterministic(),
    onAddon: () => points.beforeAddon(),
    // While modules load, the timers are mostly those of dependencies, and the work is the framework's.
    onRace: () => results.isInsideTest() && recorder?.markNondeterministic(),
    onStuck: () => hang(isLingering ? endless.lingering : endless.wait),
    onOverdue: () => hang(isLingering ? endless.lingering : endless.overdue),
  });
  const points = createForkPoints(request, setup, {
    clock,
    footprint,
    results,
    takeUp,
    onFinish(until) {
      results.aimAt({ ignore: trial.ignore, until });
      endIfEnough();
    },
    end: (needs) => ((notes.needs ??= needs), end()),
  });

  function readAsText(file: string | undefined): void {
    if (file === undefined) return;
    used.add(file);
    if (file === trial.switchOn?.file) notes.needs ??= "text";
    if (!recording?.textFiles.includes(file)) recording?.textFiles.push(file);
  }

  function takeUp(next: Trial): void {
    const { switchOn, edited } = (trial = next);
    results.aimAt(next);
    if (switchOn) turnOn(switchOn);
    const [from = 0, to = 0] = edited?.probes ?? [];
    listenToProbes(
      edited && {
        wants: (probe) => from <= probe && probe < to && notes.doubt === undefined,
        hit: () => (notes.doubt = `The tests ran a copy of ${edited.file} that was made before the mutant.`),
      },
    );
  }

  function watch(realm: typeof globalThis): void {
    if (fork) varyRandomOf(realm);
    recorder?.watch(realm);
    studying?.expose(realm);
    watchVariablesOf(realm.process);
    watchWaitsOf(realm, clock.meetOutside);
    intercept(realm.Function.prototype, "toString", (proceed, args) => {
      const text = proceed(args) as string;
      const probes = text.includes(probeGlobal) ? probesIn(text) : [];
      recorder?.readFunction(probes);
      if (trial.switchOn && probes.includes(trial.switchOn.probe)) notes.needs ??= "text";
      return text;
    });
  }

  function end(): never {
    const { wrote, leavesProcess, ...files } = footprint.finish();
    const { needsRealTime, ...times } = clock.finish();
    if (trial.switchOn && footprint.hasLoadedUnseen()) notes.needs ??= "text";
    if (needsRealTime) notes.needs = "real-time";
    const reply: RunReply = {
      ...notes,
      ...files,
      ...times,
      failures: results.failures,
      excused: results.excused,
      conversation,
      insideTestsMs: results.insideTestsMs(),
      mayHaveWritten: wrote || times.metOutside,
      spoilsWorker: leavesProcess || hasRealWaits(),
      recording: recorder?.finish(),
      studied: studying?.studied,
    };
    channel.send({ reply });
    return fork ? fork.exit() : reallyExit(0);
  }

  function hang(message: string): never {
    if (!results.areEnough()) notes.endless = message;
    return end();
  }

  /** What the tests have done outside, only their hooks can undo. */
  const needsTidying = (): boolean => !request.skipIdle || clock.hasMetOutside();

  function endIfEnough(): void {
    if (results.areEnough() && !needsTidying()) end();
  }

  takeUp(request);
  if (recorder && recording) {
    listenToProbes({
      wants: recorder.wants,
      hit(probe) {
        const fallback = recorder.hit(probe) ? points.fallback() : undefined;
        if (fallback !== undefined) (recording.fallbacks ??= {})[probe] = fallback;
      },
    });
  } else if (request.pauseAt) {
    listenToProbes({ wants: points.isArmed, hit: points.reach });
  }
  const isEndless = limits && endlessLoopCheck(limits.loops, processorMs, heapMb);
  listenToLoops((id, iterations, sample) => {
    if (recording) recording.loops[id] = Math.max(iterations, recording.loops[id] ?? 0);
    if (isEndless?.(id, iterations, sample)) hang(endless.loop);
  });
  watchExit((code, error) => (onExit(code, error), end()));
  watch(globalThis);
  channel.send({ progress: true });

  const isUnmutated = (): boolean => !trial.switchOn && !trial.edited;
  const note = (
    list: "rewrittenFiles" | "inlinedFiles" | "checkedFiles" | "quietLoads",
    file: string | undefined,
  ): void => {
    if (recording && file && !recording[list]?.includes(file)) (recording[list] ??= []).push(file);
  };

  return {
    idOf: (path, titles) =>
      name({ file: fileOf(path) ?? path, name: titles.join(" > ").replaceAll(channel.root, ".") }),
    wants: (id) => !results.areEnough() && (only?.has(id) ?? true) && (titled?.test(testOf(id).name) ?? true),
    stopped: () => results.areEnough() || (!isUnmutated() && !!studying?.hasEnough()),
    isUnmutated,
    ignores: results.ignores,
    testStarted(id) {
      points.passCheckpoint(`test ${id}`);
      recorder?.testStarted(id);
      results.start(id, clock.watchTiming());
    },
    testEnded(id, failure) {
      const ms = results.end(id, failure);
      recorder?.testEnded(id, ms);
      clock.noteProgress();
      endIfEnough();
      if (realNow() - lastProgress < progressMs) return;
      lastProgress = realNow();
      channel.send({ progress: true });
    },
    testIsLost(id, failure) {
      if (!limits || needsTidying()) return;
      results.fail(failure, id);
      endIfEnough();
    },
    allowWait(ms) {
      if (ms === undefined || ms >= longestTimerMs) return;
      clock.allowWait(ms);
      if (recording) recording.timeoutMs = Math.max(ms, recording.timeoutMs ?? 0);
    },
    fail: (message) => (results.fail(message), endIfEnough()),
    doubt: (message) => (notes.doubt ??= message),
    beforeLoading(path) {
      const file = fileOf(path);
      if (file === undefined || used.has(file)) return;
      used.add(file);
      if (points.passCheckpoint(checkpointBeforeLoading(file)) && targets.has(file)) note("quietLoads", file);
    },
    beforeTests: () => points.passCheckpoint("tests"),
    loaded: footprint.loaded,
    loadedUnseen: footprint.loadedUnseen,
    readAsText: (path) => readAsText(fileOf(path)),
    inlined: (path) => (used.add(fileOf(path) ?? ""), note("inlinedFiles", fileOf(path))),
    rewritten: (path) => note("rewrittenFiles", fileOf(path)),
    typeChecked: (path) => note("checkedFiles", fileOf(path)),
    waivedTypeErrors: () => recording && (recording.waivesTypeErrors = true),
    useRealm(realm, context?: Context) {
      exposeProbes(realm, context);
      driveDateOf(realm);
      watch(realm);
    },
    holdProcess() {
      const timer = setTimeout(() => {}, longestTimerMs);
      return () => clearTimeout(timer);
    },
    async endSoon(lastStep) {
      await new Promise((done) => setImmediate(done));
      if (idleTime.msToNextTimer() < lateWorkMs) await new Promise((done) => setTimeout(done, lateWorkMs));
      await lastStep?.();
      return end();
    },
    linger() {
      if (results.areEnough()) end();
      isLingering = true;
      clock.linger();
    },
    onExit: (listener) => (onExit = listener),
    endedEarly: (refusal) => recorder && channel.send({ unavailable: refusal }),
  };
}
