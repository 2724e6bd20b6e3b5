// Starts and ends one worker's framework. Each global set-up gets its teardown, and no two meet in one service.

import { isDeepStrictEqual } from "node:util";
import { isSameService, isShared, nameServices, type Service } from "../../model/service.ts";
import type { Suite } from "../../model/suite.ts";
import type { Conversation, Handover, SetUpOrder, StartRefusal } from "../../runtime/core/protocol.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import type { EngineContext } from "../engine.ts";
import { canReset, namesAny, OWN_WORKER_ID, resetServices } from "../services.ts";
import { testProcessesIn } from "../tidying.ts";
import { createTurns, type Turns } from "../turns.ts";
import { differsByWorker } from "./conversations.ts";
import type { Running } from "./keeping.ts";
import type { View, Views } from "./views.ts";
import { startWorkerProcess } from "./worker-process.ts";

/** What the workers of one suite share. */
export interface Crew extends WorkerSetup {
  turns: Turns;
  /** The first worker. It alone may use a service until the tests are seen to keep the workers apart. */
  lead?: Life;
  /** What its global set-up has shown. */
  setUp?: {
    /** Whether the other workers run their own, take over its results, or cannot start at all. */
    others: "repeat" | "borrow" | "stay out";
    services: Service[];
    conversation?: Conversation;
    /** Whether one worker's can run while the others test. */
    isOwn: boolean;
  };
  /** The same for the commands that reset a service. */
  isResetOwn?: boolean;
}

export interface WorkerSetup {
  suite: Suite;
  mayFork: boolean;
}

export interface Life {
  /** Undefined while none has been started. */
  running(): Running | undefined;
  /** Whether that one can no longer give a result. */
  isStale(running: Running): boolean;
  spoil(): void;
  adopt(running: Running): void;
  /** `meanwhile` comes after the teardown, and before the set-up. */
  restart(view: View, meanwhile?: () => Promise<void>): Promise<Running>;
  /** Starts one unless the present one is fit. */
  ready(view: View): Promise<Running>;
  /** Starts one only if there is none. */
  started(view: View): Promise<Running>;
  /** Runs the teardown, the commands that reset a service, and the set-up. */
  putBack(view: View): Promise<void>;
  /** `park` takes a fit one in place of its end. */
  end(options: { resets: boolean; park?(running: Running): Promise<void> }): Promise<void>;
}

const handoverOf = (running?: Running): Handover | undefined =>
  running && "units" in running.reply ? running.reply.handover : undefined;

export function createLife(
  context: EngineContext,
  crew: Crew,
  sandbox: Sandbox,
  views: Views,
  onStart: (running: Running) => Promise<void>,
): Life {
  const { lead } = crew;
  const inOrder = createTurns().alone;
  let current: Running | undefined;
  let isSpoilt = false;

  function isStale(running: Running): boolean {
    const { borrowed } = running;
    return (
      running !== current ||
      isSpoilt ||
      (!!borrowed && !isDeepStrictEqual(borrowed, handoverOf(lead?.running())))
    );
  }

  function inTurn<T>(resets: boolean, work: () => Promise<T>): Promise<T> {
    const { setUp, turns, isResetOwn } = crew;
    const setsUpForAll = setUp && !setUp.isOwn && (!lead || setUp.others === "repeat");
    return inOrder(() => (setsUpForAll || (resets && !isResetOwn) ? turns.alone(work) : work()));
  }

  async function orderFor(view: View): Promise<SetUpOrder | StartRefusal> {
    const first = crew.setUp && crew.setUp.others !== "borrow" ? undefined : await lead?.started(view);
    if (first && "unavailable" in first.reply) return first.reply;
    sandbox.takeServices();
    if (!lead || !crew.setUp || crew.setUp.others === "repeat") return { setsUp: true, tearsDown: true };
    if (crew.setUp.others === "borrow")
      return { setsUp: false, tearsDown: false, handover: handoverOf(first) };
    return { unavailable: `the global set-up uses ${nameServices(crew.setUp.services)}`, staysOut: true };
  }

  async function noteSetUp({ process, services, leftFiles }: Running): Promise<void> {
    const shared = services.filter(isShared);
    const told = shared.length > 0 ? await process.call("startup", null) : undefined;
    const { configFiles = [], conversation } = told && "reply" in told ? told.reply : {};
    const { setUp } = crew;
    if (setUp && lead && !setUp.isOwn) {
      const isOwn = (each: Service): boolean =>
        !setUp.services.some((other) => isSameService(each, other)) ||
        differsByWorker(each, [setUp.conversation], conversation, sandbox.workerId - 1);
      setUp.isOwn = setUp.others === "repeat" && shared.every(isOwn);
    }
    if (setUp || lead) return;
    const asksForId =
      OWN_WORKER_ID.test(JSON.stringify(crew.suite)) || namesAny(OWN_WORKER_ID, sandbox.root, configFiles);
    // What it has written lies in this sandbox alone.
    const others = shared.length === 0 || asksForId ? "repeat" : leftFiles ? "stay out" : "borrow";
    crew.setUp = { others, services: shared, conversation, isOwn: shared.length === 0 };
  }

  async function tearDown(): Promise<void> {
    const ending = current;
    current = undefined;
    await ending?.process.halt();
    views.showNoMutant();
    sandbox.forgetMutant();
    sandbox.shutOut();
    await ending?.process.end();
  }

  async function start(view: View, meanwhile?: () => Promise<void>): Promise<Running> {
    await tearDown();
    await meanwhile?.();
    context.signal.throwIfAborted();
    sandbox.repair();
    views.show({ all: view.all });
    views.takeChanged();
    const unread = sandbox.watchReads();
    let order: SetUpOrder | StartRefusal | undefined;
    const [process, reply] = await startWorkerProcess(context, crew.suite, sandbox, crew.mayFork, {
      order: async () => (order = await orderFor(view)),
      testProcesses: () => testProcessesIn(sandbox),
    });
    for (const address of ("units" in reply && reply.servers) || []) sandbox.allowConnecting(address);
    const spared = new Set(unread());
    sandbox.keep();
    const { services } = sandbox.takeServices();
    const borrowed = order && "setsUp" in order ? order.handover : undefined;
    const running = {
      process,
      reply,
      borrowed,
      opened: views.files().filter((file) => !spared.has(file)),
      leftFiles: sandbox.hasKept(),
      services: order ? services : [],
    };
    [current, isSpoilt] = [running, false];
    if (order && "units" in reply) await noteSetUp(running);
    await onStart(running);
    return running;
  }

  async function reset(): Promise<void> {
    if (!canReset(context)) return;
    views.showNoMutant();
    sandbox.shutOut();
    crew.isResetOwn = await resetServices(context, sandbox);
  }

  const restart: Life["restart"] = (view, meanwhile) =>
    inTurn(meanwhile !== undefined && canReset(context), () => start(view, meanwhile));

  return {
    running: () => current,
    isStale,
    spoil: () => (isSpoilt = true),
    adopt: (running) => ([current, isSpoilt] = [running, false]),
    restart,
    ready: async (view) => {
      const running = await inOrder(async () => current);
      return running && !isStale(running) && "units" in running.reply ? running : restart(view);
    },
    started: (view) => inOrder(async () => current ?? start(view)),
    async putBack(view) {
      if (!crew.setUp) await inTurn(true, reset);
      else await (current?.borrowed && lead ? lead.restart : restart)(view, reset);
    },
    end: ({ resets, park }) =>
      inTurn(resets, async () => {
        const fit = park && current && !isStale(current) ? current : undefined;
        if (fit) current = undefined;
        await (fit ? park?.(fit) : tearDown());
        if (resets) await reset();
      }),
  };
}
