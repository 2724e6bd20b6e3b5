import Module, { createRequire, syncBuiltinESMExports } from "node:module";
import { messageOf } from "../util/errors.ts";
import { saveDom } from "./dom.ts";
import { watchEventLoop } from "./event-loop.ts";
import { saveGlobals } from "./globals.ts";
import { watchIdleTime } from "./idle-time.ts";
import { intercept } from "./intercept.ts";
import { observeIo, projectPath } from "./io.ts";
import { watchLeftFiles } from "./left-files.ts";
import { listenToProbes } from "./probe-target.ts";
import type { RunReply, RunRequest, StartRequest } from "./protocol.ts";
import { watchRequires } from "./required-dependencies.ts";
import { retainedState } from "./retained-state.ts";
import { createRunState, endlessWait, type Run } from "./run-state.ts";
import { PARENT_VARIABLE, STARTUP } from "./trace-events.ts";
import { capNewSpace, collectGarbage, heapMb, tuneForShortLivedCode } from "./v8-settings.ts";
import { watchVariables } from "./variables.ts";

export interface HarnessOptions extends Pick<StartRequest, "root" | "tmp"> {
  /** As in `Adapter`. */
  ownFiles: RegExp;
  /** Whatever holds the event loop open between runs, besides the process's IPC channel. */
  channels?: { ref(): unknown; unref(): unknown }[];
  /**
   * Makes the framework give up on the test or hook that it waits for, as its timeout would. False when it cannot,
   * which abandons the run and the process. For this to be called, its own timeouts must not hold the event loop,
   * nor be set through the global `setTimeout`.
   */
  giveUp?(): boolean;
  /** For a runner that learns of a dependency only when it is first loaded. Any run may then have used any. */
  missesImports?: boolean;
}

export interface Harness {
  /** Watches `body` run one unit, and then puts the process back as it was. */
  run(request: RunRequest, body: (run: Run) => Promise<void>): Promise<RunReply>;
  /** Call before a dependency is first imported, and call the result after: its changes to globals stay. */
  loadingDependency(): () => void;
  /** Call with the exports of a dependency that stays loaded, before the project gets them. `require` is seen to here. */
  usesDependency(exports: unknown): void;
}

/** Create it in the process or thread that runs the tests, once the framework has set up its own globals. */
export function createHarness(options: HarnessOptions): Harness {
  const { root, ownFiles } = options;
  tuneForShortLivedCode();
  // The start-up is over. Were its mark saved with the variables, the processes of later runs would carry it too.
  if (process.env[PARENT_VARIABLE] === STARTUP) process.env[PARENT_VARIABLE] = String(process.pid);
  const channels = [process.channel ?? [], options.channels ?? []].flat();
  const requireCache = createRequire(import.meta.url).cache;
  const idleTime = watchIdleTime();
  const eventLoop = watchEventLoop(idleTime);
  const restoreDom = saveDom();
  // The hooks must be in place before the globals are saved, or the first restore would remove them.
  observeIo(options, ownFiles, { read() {}, wrote() {}, started() {}, shared() {} })();
  listenToProbes({ hit() {}, loop() {} })();
  watchVariables(ownFiles);
  const globals = saveGlobals();
  const requiredByProject = new Set<string>();
  const retained = retainedState();
  let loading = 0;
  let keepChanges: (() => boolean) | undefined;
  let lastLoadChangedGlobals = false;
  let usedDependency = false;
  const unitsRun = new Set<string>();
  let lastUnitWasNew = false;

  function loadingDependency(): () => void {
    if (loading++ === 0) keepChanges = globals.keepChanges();
    return () => --loading === 0 && (lastLoadChangedGlobals = keepChanges?.() ?? false);
  }

  function usesDependency(exports: unknown): void {
    usedDependency = true;
    if (retained.watch(exports) && lastLoadChangedGlobals) retained.noteChangedGlobal();
  }

  watchRequires({ root, ownFiles, isLoading: () => loading > 0 }, usesDependency);

  intercept(Module.prototype, "load", (proceed, args) => {
    const path = String(args[0]);
    const own = projectPath(root, path) !== undefined;
    if (own) requiredByProject.add(path);
    const loaded = own ? undefined : loadingDependency();
    try {
      return proceed(args);
    } finally {
      loaded?.();
    }
  });

  async function run(request: RunRequest, body: (run: Run) => Promise<void>): Promise<RunReply> {
    // What a unit changes as it loads, it changes in its first run already.
    const found = retained.reset(!request.select || request.compare === true || lastUnitWasNew);
    lastUnitWasNew = !unitsRun.has(request.unit);
    unitsRun.add(request.unit);
    usedDependency = options.missesImports ?? false;
    let changedSinceFirstTest: (() => boolean) | undefined;
    let abandon: (() => void) | undefined;
    const abandoned = new Promise<void>((resolve) => (abandon = resolve));
    const state = createRunState(request, {
      root,
      idleTime,
      beforeTest: () => request.record && (changedSinceFirstTest ??= retained.fromNow()),
      giveUp() {
        if (options.giveUp?.()) return;
        state.run.fail(endlessWait);
        state.run.contaminate();
        abandon?.();
      },
    });
    const files = watchLeftFiles(options);
    const io = { ...state.io, touched: files.touch };
    const stopListening = [listenToProbes(state.probes), observeIo(options, ownFiles, io)];
    const stopWatchingIdle = eventLoop.onIdle(state.idle);

    for (const channel of channels) channel.unref();
    await Promise.race([
      abandoned,
      body(state.run).catch((error: unknown) => state.run.fail(messageOf(error))),
    ]);
    for (const channel of channels) channel.ref();
    stopWatchingIdle();
    idleTime.stop();
    const testsChangeState = changedSinceFirstTest?.();

    capNewSpace(30);
    const drained = await eventLoop.drain();
    for (const path of requiredByProject) delete requireCache[path];
    requiredByProject.clear();
    const restored = [globals.restore(), restoreDom()].every(Boolean);
    if (!drained || !restored) state.run.contaminate();
    syncBuiltinESMExports();
    for (const stop of stopListening) stop();
    const reply = state.finish();
    if (request.collect) collectGarbage();
    return {
      ...reply,
      recording: reply.recording && { ...reply.recording, testsChangeState },
      files: files.finish(),
      retained: found.builtins ?? (usedDependency ? found.dependencies : undefined),
      heapMb: heapMb(),
    };
  }

  return { run, loadingDependency, usesDependency };
}
