import { setTimeout as sleep } from "node:timers/promises";
import type { Suite } from "../../model/suite.ts";
import type {
  EditedFile,
  FileUse,
  Order,
  Outcome,
  Pause,
  RelatedRequest,
  RunRequest,
  StartReply,
  Step,
  Trial,
  TypeCheck,
} from "../../runtime/core/protocol.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { unlessAborted } from "../../util/abort.ts";
import type { EngineContext } from "../engine.ts";
import { unlessHeldBackWrongly } from "../held-back.ts";
import { noteStart, park, type Running, unpark } from "./keeping.ts";
import type { EarlyEnd, UnitResult } from "./result.ts";
import { probesInWrittenFiles, type Startup, withProcesses } from "./startup-processes.ts";
import { startWorkerProcess, type TimeLimit, type WorkerProcess } from "./worker-process.ts";

/** What the sandbox holds in place of the sources: `all` of them, but for one mutant's real text. */
export interface View {
  all: Map<string, Buffer>;
  edited?: EditedFile & { bytes: Buffer };
  /** The checksum of the mutant, whether it has a text or a switch. */
  checksum?: string;
}

/** A run without any mutant that waits at a point. */
export interface Paused extends Pause {
  /** Runs a child from here. Undefined when that can say nothing, and the mutant needs a run from the start. */
  fork(view: View, trial: Trial, limit: TimeLimit): Promise<UnitResult | undefined>;
  /** Whether a child has ended the run, or has changed files that it had written. */
  isOver(): boolean;
}

/** Gives `finish`, as in `Order`. */
export type OnPause = (paused: Paused) => Promise<string[] | null | undefined>;

/** A sandbox with a test framework kept alive in it. The framework is started again whenever it has to be. */
export interface Worker {
  /** In a session, the first start may take over the process of an earlier round. */
  start(view: View): Promise<StartReply>;
  run(
    view: View,
    request: Omit<RunRequest, "changed">,
    limit?: TimeLimit,
    onPause?: OnPause,
  ): Promise<UnitResult>;
  checkTypes(view: View, request: TypeCheck): Promise<{ error?: string } | EarlyEnd>;
  startup(): Promise<Startup | undefined>;
  /** The ids of the units that surely load no target. Ask just after `start`. */
  unrelated(request: RelatedRequest): Promise<string[]>;
  /** The next run will start the framework again, so that none of its processes has met a mutant. */
  restart(): void;
  /** The units whose modules it has compiled, the latest last. */
  ran: ReadonlySet<string>;
  /** Ends the framework, or parks it for the next round, and puts the sources back. */
  stop(): Promise<void>;
}

export interface WorkerSetup {
  suite: Suite;
  script: string;
  mayFork: boolean;
}

/** When a round is cancelled, a run that ends within this time keeps its process. A new one would take longer. */
const graceMs = 1500;

const abandoned: EarlyEnd = {
  cause: "abandoned",
  message: "A mutant has ended the run that it was forked from.",
};

function withWritten({ left, touched }: FileUse = { left: {}, touched: [] }, written: string[]): FileUse {
  return {
    touched: [...new Set([...touched, ...written])],
    left: { ...Object.fromEntries(written.map((file) => [file, "present"])), ...left },
  };
}

export function createWorker(
  context: EngineContext,
  { suite, script, mayFork }: WorkerSetup,
  sandbox: Sandbox,
): Worker {
  const { round, signal } = context;
  const key = JSON.stringify([suite, mayFork]);
  const onDisk = new Map<string, Buffer>();
  const changed = new Set<string>();
  const ran = new Set<string>();
  let shown: View | undefined;
  let current: Running | undefined;
  let asking: Promise<unknown> | undefined;
  let needsRestart = false;
  /** From its first start, which is on the instrumented sources. */
  let builtProbes: number[] | undefined;

  function show(view: View): void {
    const files = shown?.all === view.all ? [shown.edited?.file, view.edited?.file] : view.all.keys();
    for (const file of files) {
      const bytes = file === view.edited?.file ? view.edited?.bytes : view.all.get(file ?? "");
      if (file === undefined || !bytes || onDisk.get(file)?.equals(bytes)) continue;
      sandbox.write(file, bytes);
      onDisk.set(file, bytes);
      changed.add(file);
    }
    if (view.checksum !== undefined) sandbox.meetMutant(view.checksum);
    shown = view;
  }

  function takeChanged(): string[] {
    const files = [...changed];
    changed.clear();
    return files;
  }

  async function tellSources({ process, reply }: Running): Promise<StartReply> {
    const texts = [...onDisk.keys()].map((file) => [file, context.sources.get(file)?.text ?? ""]);
    if ("units" in reply) await process.call("sources", Object.fromEntries(texts));
    return reply;
  }

  async function start({ all }: View): Promise<StartReply> {
    await current?.process.end();
    signal.throwIfAborted();
    sandbox.repair();
    show({ all });
    changed.clear();
    ran.clear();
    const [process, reply] = await startWorkerProcess(context, suite, script, sandbox, mayFork);
    sandbox.keep();
    [current, needsRestart] = [{ process, reply, leftFiles: sandbox.hasKept() }, false];
    builtProbes ??= probesInWrittenFiles(sandbox);
    if (round) await noteStart(round.parking, current);
    return tellSources(current);
  }

  async function resumeOrStart(view: View): Promise<StartReply> {
    const kept =
      round && !builtProbes ? await unpark(round.parking, sandbox, key, [...view.all.keys()]) : undefined;
    if (round) context.log.debug(`A worker ${kept ? "goes on from the last round" : "starts"}.`);
    if (!kept) return start(view);
    [current, needsRestart, builtProbes] = [kept.running, false, []];
    for (const file of kept.changed) changed.add(file);
    for (const unit of kept.ran) ran.add(unit);
    show({ all: view.all });
    return tellSources(current);
  }

  async function ready(view: View): Promise<WorkerProcess | EarlyEnd> {
    if (current && !needsRestart) return current.process;
    const reply = await start(view);
    if (current && "units" in reply) return current.process;
    needsRestart = true;
    return { cause: "error", message: `The worker did not start again: ${Object.values(reply).join()}` };
  }

  const resultOf = (outcome: Outcome, began: number): UnitResult =>
    "died" in outcome
      ? { ms: performance.now() - began, earlyEnd: { cause: "died", message: outcome.died } }
      : { ms: performance.now() - began, reply: outcome };

  /** Takes in what a process has done, and puts the sandbox back if it `wrote`. */
  async function tidyAfter(process: WorkerProcess, outcome: Outcome, wrote: boolean): Promise<void> {
    // One that died may have left a process, or half a message.
    if ("died" in outcome || outcome.spoilsWorker) await ((needsRestart = true), process.end());
    if ("died" in outcome) return;
    for (const file of outcome.written) changed.add(file);
    for (const file of outcome.inputs ?? []) round?.parking.usedByTests.add(file);
    if (current && !outcome.inputs) current.ranUntraceable = true;
    if (!wrote) return;
    // What native code, a child process or a thread writes shows only on the disk.
    if (outcome.metOutside) outcome.files = withWritten(outcome.files, sandbox.writtenFiles());
    needsRestart = !sandbox.repair() || needsRestart;
  }

  const hasWritten = (outcome: Outcome | Pause): boolean =>
    sandbox.takeWrote() ?? ("died" in outcome || outcome.mayHaveWritten);

  async function run(...[view, request, limit, onPause]: Parameters<Worker["run"]>): Promise<UnitResult> {
    const process = await ready(view);
    const began = performance.now();
    const endedBy = (earlyEnd: EarlyEnd): UnitResult => ({ ms: performance.now() - began, earlyEnd });
    signal.throwIfAborted();
    if ("cause" in process) return endedBy(process);
    show(view);
    const unread = request.record && sandbox.watchReads();
    sandbox.takeWrote();
    ran.delete(request.unit);
    ran.add(request.unit);
    let parentWrote = false;
    let isOver = false;

    async function stepBy(calling: Promise<{ reply: Step } | EarlyEnd>): Promise<Step | EarlyEnd> {
      const result = await calling;
      needsRestart ||= "cause" in result;
      return "cause" in result ? result : result.reply;
    }
    const resume = (order: Order, within = limit): Promise<Step | EarlyEnd> =>
      stepBy(process.call("resume", { ...order, changed: takeChanged() }, within));

    const fork: Paused["fork"] = async (own, trial, within) => {
      signal.throwIfAborted();
      const forked = performance.now();
      show(own);
      const step = await resume({ fork: trial }, within);
      if ("cause" in step) return ((isOver = true), { ms: performance.now() - forked, earlyEnd: step });
      // A parent that is not there afterwards was ended by its child, as by a signal to their group.
      const child = ("child" in step && step.child) || { died: "The test process ended with its child." };
      const wrote = hasWritten(child);
      await tidyAfter(process, child, wrote);
      isOver = needsRestart || (wrote && parentWrote);
      return sandbox.takeHeldBack() ? undefined : resultOf(child, forked);
    };

    let step = await stepBy(process.call("run", { ...request, changed: takeChanged() }, limit));
    while ("pause" in step) {
      parentWrote = hasWritten(step.pause) || parentWrote;
      const finish = await onPause?.({ ...step.pause, fork, isOver: () => isOver }).catch(
        (error: unknown) => {
          if (signal.aborted) return void (isOver = true);
          throw error;
        },
      );
      if (needsRestart) return endedBy(abandoned);
      show({ all: view.all });
      step = await resume(isOver ? { abandon: true } : { finish });
    }
    if ("cause" in step) return endedBy(step);
    const { done } = step;
    const result = resultOf(done, began);
    if (unread && "ownInputs" in done)
      done.unopened = unread().filter((file) => !done.ownInputs?.includes(file));
    await tidyAfter(process, done, hasWritten(done) || parentWrote);
    return isOver ? endedBy(abandoned) : result;
  }

  /** Only a process that has met no mutant can show what the tests themselves reach. */
  function runWithinBounds(
    ...[view, request, limit, onPause]: Parameters<Worker["run"]>
  ): Promise<UnitResult> {
    if (onPause) return run(view, request, limit, onPause).finally(sandbox.takeHeldBack);
    async function control(): Promise<void> {
      needsRestart = true;
      await run({ all: view.all }, { ...request, switchOn: undefined, edited: undefined }, limit);
      needsRestart = true;
    }
    return unlessHeldBackWrongly(sandbox, () => run(view, request, limit), control);
  }

  return {
    start: resumeOrStart,
    run(...args) {
      const asked = runWithinBounds(...args).finally(() => (asking = undefined));
      asking = asked.catch(() => {});
      return unlessAborted(signal, asked);
    },
    async checkTypes(view, request) {
      const process = await ready(view);
      const result =
        "cause" in process ? process : await unlessAborted(signal, process.call("checkTypes", request));
      needsRestart ||= "cause" in result;
      return "cause" in result ? result : { error: result.reply ?? undefined };
    },
    ran,
    async startup() {
      const result = current && (await unlessAborted(signal, current.process.call("startup", null)));
      if (!result || !("reply" in result)) return undefined;
      const probes = [...result.reply.probes, ...(builtProbes ?? [])];
      // The trace has moved on since a parked process started, but no process of that start-up mattered.
      const traced = current?.firstParkedMb === undefined ? sandbox.processes() : [];
      return withProcesses({ ...result.reply, probes }, traced);
    },
    async unrelated(request) {
      const result = current && (await unlessAborted(signal, current.process.call("unrelated", request)));
      if (result && "reply" in result) return result.reply;
      needsRestart = true;
      return [];
    },
    restart: () => (needsRestart = true),
    async stop() {
      if (round && asking) await Promise.race([asking, sleep(graceMs)]);
      const running = current;
      [current, shown] = [undefined, undefined];
      if (running && round && !asking && !needsRestart)
        await park(round.parking, sandbox, key, {
          running,
          ran: [...ran],
          changed: [...changed, ...onDisk.keys()],
        });
      else await running?.process.end();
      ran.clear();
      // What its global set-up wrote goes too, since the next one to use the sandbox runs its own.
      if (onDisk.size > 0) sandbox.reset();
      onDisk.clear();
    },
  };
}
