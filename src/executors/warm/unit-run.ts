// One run of a unit in a worker, with the children that are forked from it. The sandbox is put back after each.
import { distinctServices, remembers, type Service } from "../../model/service.ts";
import type {
  FileUse,
  Order,
  Outcome,
  Pause,
  RunReply,
  RunRequest,
  Step,
  Trial,
} from "../../runtime/core/protocol.ts";
import type { Sandbox, ServiceUse } from "../../sandbox/sandbox.ts";
import type { Turns } from "../turns.ts";
import type { EarlyEnd, UnitResult } from "./result.ts";
import type { View, Views } from "./views.ts";
import type { TimeLimit, WorkerProcess } from "./worker-process.ts";

/** A run without any mutant that waits at a point. */
export interface Paused extends Pause {
  /** Runs a child from here. Undefined when that can say nothing, and the mutant needs a run from the start. */
  fork(view: View, trial: Trial, limit: TimeLimit): Promise<UnitResult | undefined>;
  /** Whether a child has ended the run, or has changed files that it had written. */
  isOver(): boolean;
  /** Ends the run here. */
  abandon(): void;
}

/** Gives `finish`, as in `Order`. */
export type OnPause = (paused: Paused) => Promise<string[] | null | undefined>;

export type RunArguments = [
  view: View,
  request: Omit<RunRequest, "changed">,
  limit?: TimeLimit,
  onPause?: OnPause,
];

export interface RunSite {
  process: WorkerProcess;
  sandbox: Sandbox;
  views: Views;
  signal: AbortSignal;
  onReply(reply: RunReply): void;
  /** Goes around each stretch of the run, so that no service is put back under it. */
  inTurn: Turns["together"];
  isStale(): boolean;
  nativeReads(): string[];
  onServices(services: Service[]): void;
  /** The worker cannot be used again. */
  onSpoilt(): void;
}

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

const resultOf = (outcome: Outcome | EarlyEnd, began: number): UnitResult => {
  const ms = performance.now() - began;
  if ("cause" in outcome) return { ms, earlyEnd: outcome };
  return "died" in outcome
    ? { ms, earlyEnd: { cause: "died", message: outcome.died } }
    : { ms, reply: outcome };
};

/** Call as a run begins. The result takes its outcome, and adds what that run's own processes and threads have opened. */
function watchOthers(
  sandbox: Sandbox,
  { switchOn, startsProcesses, record }: Trial & Pick<RunRequest, "record">,
): (outcome: Outcome) => void {
  const watched = record ?? (switchOn && startsProcesses ? [switchOn.file] : undefined);
  const unreadNow = watched && sandbox.watchReads(watched);
  return (outcome) => {
    if (!("ownInputs" in outcome)) return;
    const unread = unreadNow?.() ?? [];
    const isLoaded = (file: string): boolean => !!outcome.ownInputs?.includes(file);
    // No switch is on out there.
    if (switchOn && !unread.includes(switchOn.file)) outcome.needs ??= "text";
    if (!record) return;
    outcome.unopened = unread.filter((file) => !isLoaded(file));
    outcome.loadedAlone = unread.filter(isLoaded);
  };
}

export async function runUnit(
  site: RunSite,
  ...[view, request, limit, onPause]: RunArguments
): Promise<UnitResult> {
  const { process, sandbox, views, signal } = site;
  const began = performance.now();
  let isSpoilt = false;
  let parentWrote = false;
  let isOver = false;
  let used: ServiceUse = { services: [], wasShutOut: false };

  function spoil(): void {
    isSpoilt = isOver = true;
    site.onSpoilt();
  }

  /** Without a broker, only the process itself can say. */
  const hasWritten = (outcome: Outcome | Pause): boolean =>
    sandbox.takeWrote() ?? ("died" in outcome || outcome.mayHaveWritten);

  /** Takes in what a process has done, and puts the sandbox back if it `wrote`. */
  async function tidyAfter(outcome: Outcome, wrote: boolean): Promise<void> {
    // One that died may have left a process, or half a message.
    if ("died" in outcome || outcome.spoilsWorker) await (spoil(), process.halt());
    if ("died" in outcome) return;
    if (outcome.metOutside && outcome.inputs)
      outcome.inputs = [...new Set([...outcome.inputs, ...site.nativeReads()])];
    site.onReply(outcome);
    views.noteChanged(outcome.written);
    if (!wrote) return;
    // What native code, a child process or a thread writes shows only on the disk.
    if (outcome.metOutside) outcome.files = withWritten(outcome.files, sandbox.writtenFiles());
    if (!sandbox.repair()) spoil();
  }

  function stepBy(shown: View, call: () => Promise<{ reply: Step } | EarlyEnd>): Promise<Step | EarlyEnd> {
    return site.inTurn(async () => {
      const result = site.isStale() ? abandoned : (views.show(shown), await call());
      return "cause" in result ? (spoil(), result) : result.reply;
    });
  }
  const resume = (order: Order, within = limit): Promise<{ reply: Step } | EarlyEnd> =>
    process.call("resume", { ...order, changed: views.takeChanged() }, within);

  function takeServices(): ServiceUse {
    const use = sandbox.takeServices();
    site.onServices(use.services);
    return use;
  }
  function parentUse(): ServiceUse {
    const { services, wasShutOut } = takeServices();
    return (used = {
      services: distinctServices([...used.services, ...services]),
      wasShutOut: used.wasShutOut || wasShutOut,
    });
  }

  const fork: Paused["fork"] = async (own, trial, within) => {
    signal.throwIfAborted();
    const forked = performance.now();
    let addOthers: ((outcome: Outcome) => void) | undefined;
    const step = await stepBy(
      own,
      () => ((addOthers = watchOthers(sandbox, trial)), resume({ fork: trial }, within)),
    );
    const use = takeServices();
    if (step === abandoned) return undefined;
    if ("cause" in step) return { ...resultOf(step, forked), ...use };
    // A parent that is not there afterwards was ended by its child, as by a signal to their group.
    const child = ("child" in step && step.child) || { died: "The test process ended with its child." };
    addOthers?.(child);
    const wrote = hasWritten(child);
    await tidyAfter(child, wrote);
    // The repair has taken the parent's files too.
    isOver ||= wrote && parentWrote;
    return sandbox.takeHeldBack() ? undefined : { ...resultOf(child, forked), ...use };
  };

  /** After an abort the run is abandoned, which leaves the worker fit for a session's next round. */
  function abandonIfAborted(error: unknown): undefined {
    if (!signal.aborted) throw error;
    return void (isOver = true);
  }

  let addOthers: ((outcome: Outcome) => void) | undefined;
  let step = await stepBy(view, () => {
    addOthers = watchOthers(sandbox, request);
    sandbox.takeWrote();
    sandbox.beginRun();
    return process.call("run", { ...request, changed: views.takeChanged() }, limit);
  });
  while ("pause" in step) {
    parentWrote = hasWritten(step.pause) || parentWrote;
    // What it has done to a service, a child could change for good. Only the sandbox sees all that.
    const isQuiet = !parentUse().services.some(remembers) && step.pause.isQuiet;
    const paused = {
      ...step.pause,
      isQuiet,
      fork,
      isOver: () => isOver,
      abandon: () => void (isOver = true),
    };
    const finish = await onPause?.(paused).catch(abandonIfAborted);
    if (isSpoilt) return { ...resultOf(abandoned, began), ...used };
    step = await stepBy({ all: view.all }, () => resume(isOver ? { abandon: true } : { finish }));
  }
  const use = parentUse();
  if ("cause" in step) return { ...resultOf(step, began), ...use };
  const { done } = step;
  const result = resultOf(isOver ? abandoned : done, began);
  addOthers?.(done);
  await tidyAfter(done, hasWritten(done) || parentWrote);
  return { ...result, ...use };
}
