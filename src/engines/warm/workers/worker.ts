import { setTimeout as sleep } from "node:timers/promises";
import type { Suite } from "../../../model/suite.ts";
import { type Sandbox, SEVERAL } from "../../../sandbox/sandbox.ts";
import { unlessAborted } from "../../../util/abort.ts";
import type { FileUse, RelatedRequest, RunReply, RunRequest, StartReply } from "../../../worker/protocol.ts";
import type { EngineContext } from "../../engine.ts";
import { unlessHeldBackWrongly } from "../../held-back.ts";
import { watchHeap } from "./heap.ts";
import { noteStart, park, type Running, unpark } from "./keeping.ts";
import type { EarlyEnd, UnitResult } from "./result.ts";
import { probesInWrittenFiles, type Startup, withProcesses } from "./startup-processes.ts";
import { startWorkerProcess, type WorkerProcess } from "./worker-process.ts";

/** What the sandbox holds in place of the sources: `all` of them, but for one mutant's text. */
export interface View {
  all: Map<string, Buffer>;
  mutant?: { file: string; bytes: Buffer; checksum: string };
  /** Set when the texts in `all` hold mutants. */
  hasSeveral?: boolean;
}

/** A sandbox with a test framework kept alive in it. The framework is started again whenever it has to be. */
export interface Worker {
  /** In a session, the first start may take over the process of an earlier round. `ran` then says what that has run. */
  start(view: View): Promise<StartReply>;
  run(view: View, request: Omit<RunRequest, "changed">, limitMs?: number): Promise<UnitResult>;
  startup(): Promise<Startup | undefined>;
  /** The ids of the units that surely load no target. Ask just after `start`. */
  unrelated(request: RelatedRequest): Promise<string[]>;
  /** The next run will meet nothing that an earlier one left in memory. */
  renew(): void;
  /** The units that have run since then. */
  ran: ReadonlySet<string>;
  /** Counts the renewals. */
  generation(): number;
  /** Whether it has grown enough to be worth renewing. */
  isBloated(): boolean;
  /** Ends the framework, or parks it for the next round, and puts the sources back. */
  stop(): Promise<void>;
}

/** When a round is cancelled, a run that ends within this time keeps its process. A new one would take longer. */
const graceMs = 1500;
/** What a control in a new process gets on top of its time. */
const firstRunMs = 10_000;

function withWritten({ left, touched }: FileUse = { left: {}, touched: [] }, written: string[]): FileUse {
  return { touched, left: { ...Object.fromEntries(written.map((file) => [file, "present"])), ...left } };
}

export function createWorker(context: EngineContext, suite: Suite, script: string, sandbox: Sandbox): Worker {
  const { round, signal } = context;
  const key = JSON.stringify(suite);
  const onDisk = new Map<string, Buffer>();
  const changed = new Set<string>();
  const ran = new Set<string>();
  let shown: View | undefined;
  let current: Running | undefined;
  let asking: Promise<unknown> | undefined;
  let needs: "renewing" | "restarting" | undefined;
  let generation = 0;
  /** From its first start, which is on the sources with probes. */
  let builtProbes: number[] | undefined;
  let heap = watchHeap();

  function show(view: View): void {
    const files = shown?.all === view.all ? [shown.mutant?.file, view.mutant?.file] : view.all.keys();
    for (const file of files) {
      const bytes = file === view.mutant?.file ? view.mutant?.bytes : view.all.get(file ?? "");
      if (file === undefined || !bytes || onDisk.get(file)?.equals(bytes)) continue;
      sandbox.write(file, bytes);
      onDisk.set(file, bytes);
      changed.add(file);
    }
    shown = view;
  }

  function forget(how: typeof needs): void {
    if (ran.size > 0) generation += 1;
    needs = needs === "restarting" ? needs : how;
    heap = watchHeap();
    ran.clear();
  }

  async function start({ all, hasSeveral }: View): Promise<StartReply> {
    await current?.process.end();
    signal.throwIfAborted();
    sandbox.repair();
    show({ all });
    changed.clear();
    forget(undefined);
    const mutant = hasSeveral ? SEVERAL : undefined;
    const [process, reply] = await startWorkerProcess(context, suite, script, sandbox, mutant);
    sandbox.keep();
    [current, needs] = [{ process, reply, leftFiles: sandbox.hasKept() }, undefined];
    builtProbes ??= probesInWrittenFiles(sandbox);
    if (round) await noteStart(round.parking, current);
    return reply;
  }

  async function resumeOrStart(view: View): Promise<StartReply> {
    const kept =
      round && !builtProbes ? await unpark(round.parking, sandbox, key, [...view.all.keys()]) : undefined;
    if (round) context.log.debug(`A worker ${kept ? "goes on from the last round" : "starts"}.`);
    if (!kept) return start(view);
    [current, needs, builtProbes] = [kept.running, kept.needsRenewing ? "renewing" : undefined, []];
    for (const file of kept.changed) changed.add(file);
    for (const unit of kept.needsRenewing ? [] : kept.ran) ran.add(unit);
    show({ all: view.all });
    return current.reply;
  }

  async function ready(view: View): Promise<WorkerProcess | EarlyEnd> {
    if (current && needs === "renewing") {
      const renewed = await current.process.call("renew", null, 10_000);
      needs = "reply" in renewed && renewed.reply ? undefined : "restarting";
    }
    if (current && !needs) return current.process;
    const reply = await start(view);
    if (current && "units" in reply) return current.process;
    forget("restarting");
    return { cause: "error", message: `The worker did not start again: ${Object.values(reply).join()}` };
  }

  async function ask(
    view: View,
    request: Omit<RunRequest, "changed">,
    limitMs?: number,
  ): Promise<RunReply | EarlyEnd> {
    const process = await ready(view);
    signal.throwIfAborted();
    if ("cause" in process) return process;
    const checksum = view.hasSeveral ? SEVERAL : view.mutant?.checksum;
    if (checksum !== undefined) sandbox.meetMutant(checksum);
    show(view);
    const unread = request.record && sandbox.watchReads();
    sandbox.takeWrote();
    const calling = process.call(
      "run",
      { ...request, changed: [...changed], mutated: view.mutant?.file, collect: heap.seemsBloated() },
      limitMs,
    );
    changed.clear();
    ran.add(request.unit);
    const result = await calling;
    if ("cause" in result) return (forget("restarting"), result);
    const { reply } = result;
    if ("died" in reply) return (forget("restarting"), process.end(reply.died));

    heap.note(reply.heapMb);
    for (const file of reply.written) changed.add(file);
    for (const file of reply.inputs ?? []) round?.parking.usedByTests.add(file);
    if (current && !reply.inputs) current.ranUntraceable = true;
    if (reply.contaminated === "processes") await process.end();
    const used = reply.ownInputs && new Set(reply.ownInputs);
    if (used && unread) reply.unopened = unread().filter((file) => !used.has(file));
    // What a child process or a thread writes shows only on the disk.
    if (reply.wrote && !reply.inputs) reply.files = withWritten(reply.files, sandbox.writtenFiles());
    const wrote = sandbox.takeWrote() || reply.wrote;
    if (reply.contaminated === "processes" || (wrote && !sandbox.repair())) forget("restarting");
    else if (reply.contaminated) forget("renewing");
    return reply;
  }

  /** Only a process that has met no mutant can show what the tests themselves reach. */
  function askWithinBounds(...[view, request, limitMs]: Parameters<typeof ask>): ReturnType<typeof ask> {
    // Each of several mutants has had its own run, or gets one if they fail together.
    if (view.hasSeveral) return ask(view, request, limitMs).finally(sandbox.takeHeldBack);
    async function control(): Promise<void> {
      forget("restarting");
      await ask({ all: view.all }, request, limitMs && 2 * limitMs + firstRunMs);
      forget("restarting");
    }
    return unlessHeldBackWrongly(sandbox, () => ask(view, request, limitMs), control);
  }

  return {
    start: resumeOrStart,
    async run(view, request, limitMs) {
      const started = performance.now();
      const asked = askWithinBounds(view, request, limitMs).finally(() => (asking = undefined));
      asking = asked.catch(() => {});
      const answer = await unlessAborted(signal, asked);
      const ms = performance.now() - started;
      return "cause" in answer ? { ms, earlyEnd: answer } : { ms, reply: answer };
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
      forget("restarting");
      return [];
    },
    renew: () => ran.size > 0 && forget("renewing"),
    generation: () => generation,
    isBloated: () =>
      heap.isBloated() || (current?.process.memoryMb() ?? 0) > 0.75 * context.options.maxMemory,
    async stop() {
      if (round && asking) await Promise.race([asking, sleep(graceMs)]);
      const running = current;
      [current, shown] = [undefined, undefined];
      if (running && round && !asking && needs !== "restarting") {
        const state = {
          ran: [...ran],
          changed: [...changed, ...onDisk.keys()],
          needsRenewing: needs === "renewing",
        };
        await park(round.parking, sandbox, key, { running, ...state });
      } else {
        await running?.process.end();
      }
      forget("restarting");
      // What its global set-up wrote goes too, since the next one to use the sandbox runs its own.
      if (onDisk.size > 0) sandbox.reset();
      onDisk.clear();
    },
  };
}
