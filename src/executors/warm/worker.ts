import { setTimeout as sleep } from "node:timers/promises";
import { remembers } from "../../model/service.ts";
import type { RelatedRequest, StartReply, TypeCheck } from "../../runtime/core/protocol.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { unlessAborted } from "../../util/abort.ts";
import { surelyUnrelated } from "../dependencies/search.ts";
import type { EngineContext } from "../engine.ts";
import { unlessHeldBackWrongly } from "../held-back.ts";
import type { Round } from "../rounds.ts";
import { isOnService, letTidyUp } from "../tidying.ts";
import { createTurns } from "../turns.ts";
import { noteStart, park, type Running, unpark } from "./keeping.ts";
import { createLife, type Crew, type WorkerSetup } from "./life.ts";
import { watchNativeReads } from "./native-reads.ts";
import type { EarlyEnd, UnitResult } from "./result.ts";
import { probesInWrittenFiles, type Startup, withProcesses } from "./startup-processes.ts";
import { type RunArguments, type RunSite, runUnit } from "./unit-run.ts";
import { type View, viewsOf } from "./views.ts";

/** A sandbox with a test framework kept alive in it. The framework is started again whenever it has to be. */
export interface Worker {
  /** In a session, the first start may take over the process of an earlier round. */
  start(view: View): Promise<StartReply>;
  run(...args: RunArguments): Promise<UnitResult>;
  checkTypes(view: View, request: TypeCheck): Promise<{ error?: string } | EarlyEnd>;
  startup(): Promise<Startup | undefined>;
  /** The ids of the units that surely load no target. Ask just after `start`. */
  unrelated(request: RelatedRequest): Promise<string[]>;
  /** As in `Life`. */
  putBack(view: View): Promise<void>;
  /** The units in which it may use the services that all share. The first worker always may. */
  admitted: Set<string>;
  /** The next run will start the framework again, so that none of its processes has met a mutant. */
  restart(): void;
  /** The units whose modules it has compiled, the latest last. */
  ran: ReadonlySet<string>;
  /** Ends the framework, or parks it for the next round, and puts the sources back. */
  stop(): Promise<void>;
}

/** When a round is cancelled, a run that ends within this time keeps its process. A new one would take longer. */
const graceMs = 1500;

/** One for each sandbox. */
export function createWorkers(context: EngineContext, setup: WorkerSetup, sandboxes: Sandbox[]): Worker[] {
  const crew: Crew = { ...setup, turns: createTurns() };
  return sandboxes.map((sandbox) => createWorker(context, crew, sandbox));
}

function createWorker(context: EngineContext, crew: Crew, sandbox: Sandbox): Worker {
  const { round, signal, log } = context;
  const key = JSON.stringify([crew.suite, crew.mayFork]);
  const views = viewsOf(sandbox);
  const [ran, admitted] = [new Set<string>(), new Set<string>()];
  let asking: Promise<unknown> | undefined;
  let hasUsedService = false;
  /** From its first start, which is on the instrumented sources. */
  let builtProbes: number[] | undefined;

  async function tellSources({ process, reply }: Running): Promise<void> {
    const texts = views
      .files()
      .flatMap((file) => context.sources.get(file) ?? [])
      .map(({ file, text }) => [file, text]);
    if ("units" in reply) await process.call("sources", Object.fromEntries(texts));
  }

  const life = createLife(context, crew, sandbox, views, async (running) => {
    ran.clear();
    builtProbes ??= probesInWrittenFiles(sandbox);
    if (round) await noteStart(round.parking, running);
    await tellSources(running);
  });
  crew.lead ??= life;

  async function resumeOrStart(view: View): Promise<StartReply> {
    const kept =
      round && !builtProbes ? await unpark(round.parking, sandbox, key, [...view.all.keys()]) : undefined;
    if (round) log.debug(`A worker ${kept ? "goes on from the last round" : "starts"}.`);
    if (!kept) return (await life.restart(view)).reply;
    life.adopt(kept.running);
    builtProbes = [];
    views.noteChanged(kept.changed);
    for (const unit of kept.ran) ran.add(unit);
    views.show({ all: view.all });
    await tellSources(kept.running);
    return kept.running.reply;
  }

  async function ready(view: View): Promise<Running | EarlyEnd> {
    const running = await life.ready(view);
    if ("units" in running.reply) return running;
    return { cause: "error", message: `The worker did not start again: ${running.reply.unavailable}` };
  }

  function siteFor(running: Running, { unit, study }: RunArguments[1]): RunSite {
    const { process } = running;
    const isAdmitted = !study && (crew.lead === life || admitted.has(unit));
    // A client may try again for minutes.
    sandbox.shutOut(isAdmitted ? undefined : () => void (process.isCalled() && process.halt()));
    return {
      process,
      sandbox,
      views,
      signal,
      inTurn: isAdmitted ? crew.turns.together : (work) => work(),
      isStale: () => life.isStale(running),
      nativeReads: watchNativeReads(context, sandbox),
      onSpoilt: () => void (life.running() === running && life.spoil()),
      onServices: (services) => (hasUsedService ||= services.some(remembers)),
      onReply({ inputs }) {
        for (const file of inputs ?? []) round?.parking.usedByTests.add(file);
        if (!inputs) running.ranUntraceable = true;
      },
    };
  }

  async function run(...args: RunArguments): Promise<UnitResult> {
    const [view, request, , onPause] = args;
    const { unit } = request;
    const running = await ready(view);
    signal.throwIfAborted();
    if ("cause" in running) return { ms: 0, earlyEnd: running };
    ran.delete(unit);
    ran.add(unit);
    const result = await runUnit(siteFor(running, request), ...args);
    // Another worker has had the global set-up run again, just before this run was to begin.
    return result.earlyEnd?.cause === "abandoned" && !onPause ? run(...args) : result;
  }

  /** Only a process that has met no mutant can show what the tests themselves reach. */
  function runWithinBounds(...[view, request, limit, onPause]: RunArguments): Promise<UnitResult> {
    if (onPause) return run(view, request, limit, onPause).finally(sandbox.takeHeldBack);
    async function control(): Promise<void> {
      life.spoil();
      await run({ all: view.all }, { ...request, switchOn: undefined, edited: undefined }, limit);
      life.spoil();
    }
    return unlessHeldBackWrongly(sandbox, () => run(view, request, limit), control);
  }

  const parkIn =
    ({ parking }: Round) =>
    (running: Running): Promise<void> =>
      park(parking, sandbox, key, {
        running,
        ran: [...ran],
        changed: [...views.takeChanged(), ...views.files()],
      });

  return {
    ran,
    admitted,
    start: resumeOrStart,
    restart: life.spoil,
    putBack: life.putBack,

    run(...args) {
      const asked = runWithinBounds(...args).finally(() => (asking = undefined));
      asking = asked.catch(() => {});
      return unlessAborted(signal, asked);
    },

    async checkTypes(view, request) {
      const running = await ready(view);
      const result =
        "cause" in running
          ? running
          : await unlessAborted(signal, running.process.call("checkTypes", request));
      if ("cause" in result) life.spoil();
      return "cause" in result ? result : { error: result.reply ?? undefined };
    },

    async startup() {
      const running = life.running();
      const result = running && (await unlessAborted(signal, running.process.call("startup", null)));
      if (!result || !("reply" in result)) return undefined;
      const probes = [...result.reply.probes, ...(builtProbes ?? [])];
      // The trace has moved on since a parked process started, but no process of that start-up mattered.
      const traced = running.firstParkedMb === undefined ? sandbox.processes() : [];
      return {
        ...withProcesses({ ...result.reply, probes }, traced, running.opened),
        services: running.services,
      };
    },

    async unrelated(request) {
      const running = life.running();
      const result = running && (await unlessAborted(signal, running.process.call("unrelated", request)));
      if (result && "reply" in result) return surelyUnrelated(result.reply, log);
      life.spoil();
      return [];
    },

    async stop() {
      if (asking && signal.aborted) await letTidyUp(sandbox, asking, log);
      if (round && asking) await Promise.race([asking, sleep(graceMs)]);
      const resets = hasUsedService || isOnService(sandbox);
      if (asking) await life.running()?.process.halt();
      try {
        await life.end({ resets, park: round && !asking && !resets ? parkIn(round) : undefined });
      } finally {
        hasUsedService = false;
        ran.clear();
        sandbox.shutOut();
        // What its global set-up wrote goes too, since the next one to use the sandbox runs its own.
        if (views.files().length > 0) sandbox.reset();
        views.forget();
      }
    },
  };
}
