import { setTimeout as sleep } from "node:timers/promises";
import type { Suite } from "../../model/suite.ts";
import type { RelatedRequest, RunReply, StartReply, TypeCheck } from "../../runtime/core/protocol.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { unlessAborted } from "../../util/abort.ts";
import type { EngineContext } from "../engine.ts";
import { unlessHeldBackWrongly } from "../held-back.ts";
import { noteStart, park, type Running, unpark } from "./keeping.ts";
import type { EarlyEnd, UnitResult } from "./result.ts";
import { probesInWrittenFiles, type Startup, withProcesses } from "./startup-processes.ts";
import { type RunArguments, runUnit } from "./unit-run.ts";
import { type View, viewsOf } from "./views.ts";
import { startWorkerProcess, type WorkerProcess } from "./worker-process.ts";

/** A sandbox with a test framework kept alive in it. The framework is started again whenever it has to be. */
export interface Worker {
  /** In a session, the first start may take over the process of an earlier round. */
  start(view: View): Promise<StartReply>;
  run(...args: RunArguments): Promise<UnitResult>;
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
  mayFork: boolean;
}

/** When a round is cancelled, a run that ends within this time keeps its process. A new one would take longer. */
const graceMs = 1500;

export function createWorker(
  context: EngineContext,
  { suite, mayFork }: WorkerSetup,
  sandbox: Sandbox,
): Worker {
  const { round, signal } = context;
  const key = JSON.stringify([suite, mayFork]);
  const views = viewsOf(sandbox);
  const ran = new Set<string>();
  let current: Running | undefined;
  let asking: Promise<unknown> | undefined;
  let needsRestart = false;
  /** From its first start, which is on the instrumented sources. */
  let builtProbes: number[] | undefined;

  async function tellSources({ process, reply }: Running): Promise<StartReply> {
    const texts = views.files().map((file) => [file, context.sources.get(file)?.text ?? ""]);
    if ("units" in reply) await process.call("sources", Object.fromEntries(texts));
    return reply;
  }

  async function start({ all }: View): Promise<StartReply> {
    await current?.process.end();
    signal.throwIfAborted();
    sandbox.repair();
    views.show({ all });
    views.takeChanged();
    ran.clear();
    const [process, reply] = await startWorkerProcess(context, suite, sandbox, mayFork);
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
    views.noteChanged(kept.changed);
    for (const unit of kept.ran) ran.add(unit);
    views.show({ all: view.all });
    return tellSources(current);
  }

  async function ready(view: View): Promise<WorkerProcess | EarlyEnd> {
    if (current && !needsRestart) return current.process;
    const reply = await start(view);
    if (current && "units" in reply) return current.process;
    needsRestart = true;
    return { cause: "error", message: `The worker did not start again: ${Object.values(reply).join()}` };
  }

  function onReply({ inputs }: RunReply): void {
    for (const file of inputs ?? []) round?.parking.usedByTests.add(file);
    if (current && !inputs) current.ranUntraceable = true;
  }

  async function run(...args: RunArguments): Promise<UnitResult> {
    const [view, { unit }] = args;
    const process = await ready(view);
    signal.throwIfAborted();
    if ("cause" in process) return { ms: 0, earlyEnd: process };
    ran.delete(unit);
    ran.add(unit);
    return runUnit(
      { process, sandbox, views, signal, onReply, onSpoilt: () => (needsRestart = true) },
      ...args,
    );
  }

  /** Only a process that has met no mutant can show what the tests themselves reach. */
  function runWithinBounds(...[view, request, limit, onPause]: RunArguments): Promise<UnitResult> {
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
      current = undefined;
      if (running && round && !asking && !needsRestart)
        await park(round.parking, sandbox, key, {
          running,
          ran: [...ran],
          changed: [...views.takeChanged(), ...views.files()],
        });
      else await running?.process.end();
      ran.clear();
      // What its global set-up wrote goes too, since the next one to use the sandbox runs its own.
      if (views.files().length > 0) sandbox.reset();
      views.forget();
    },
  };
}
