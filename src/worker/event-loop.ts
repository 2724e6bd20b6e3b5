// Knows what tests have put on the event loop: to clear it between runs, and to tell when a test waits for nothing.
import { syncBuiltinESMExports } from "node:module";
import { Server, Socket } from "node:net";
import timers from "node:timers";
import timersPromises from "node:timers/promises";
import { drivenNow as now, realNow } from "./clocks.ts";
import { type IdleTime, inRealTime } from "./idle-time.ts";
import { intercept, interceptIfPresent } from "./intercept.ts";

const { setTimeout, clearTimeout, setImmediate } = timers;

/** A framework ends its process a moment after the last test, so work that is due by then still gets to fail. */
const lateWorkMs = 5;
/** How long the event loop must stay empty before the test that waits on it counts as hung. */
const idleMs = 10;

type Timer = NodeJS.Timeout & { _destroyed?: boolean };

const pause = (ms: number): Promise<void> =>
  new Promise((resolve) => (ms === 0 ? setImmediate(resolve) : setTimeout(resolve, ms)));

function activeHandles(): unknown[] {
  return (process as unknown as { _getActiveHandles(): unknown[] })._getActiveHandles();
}

export interface EventLoop {
  /** Calls back whenever nothing at all is left that could wake the tests, until the result is called. */
  onIdle(callback: () => void): () => void;
  /** Lets work that is almost due finish, and cancels the rest. False when some of it goes on. */
  drain(): Promise<boolean>;
}

/** Call while the process is at rest, with its channels to the engine open. */
export function watchEventLoop(idleTime: IdleTime): EventLoop {
  const dueAt = new Map<Timer, number>();
  const servers = new Set<Server>();
  const ownHandles = new Set(activeHandles());
  let hiddenTimersEnd = 0;
  let onIdle: (() => void) | undefined;

  for (const owner of [globalThis, timers]) {
    for (const name of ["setTimeout", "setInterval"]) {
      intercept(owner, name, (proceed, args) => {
        const timer = proceed(args) as Timer;
        if (typeof timer === "object") dueAt.set(timer, now() + (Number(args[1]) || 0));
        return timer;
      });
    }
  }
  // These timers do not hold the event loop, and give no handle to ask.
  const hidden: Parameters<typeof intercept>[2] = (proceed, args) => {
    hiddenTimersEnd = Math.max(hiddenTimersEnd, now() + (Number(args[0]) || 0));
    return proceed(args);
  };
  interceptIfPresent(AbortSignal, "timeout", hidden);
  intercept(timersPromises, "setTimeout", hidden);
  intercept(
    Server.prototype,
    "listen",
    (proceed, args, self) => (servers.add(self as Server), proceed(args)),
  );
  syncBuiltinESMExports();

  const pending = (): [Timer, number][] => [...dueAt].filter(([timer]) => !timer._destroyed);
  const mayWake = (): boolean => now() < hiddenTimersEnd + idleMs || pending().length > 0;
  const busy = (): number =>
    process.getActiveResourcesInfo().filter((kind) => !/^(Pipe|TTY)Wrap|MessagePort/.test(kind)).length;
  const busyAtRest = busy();

  let emptyTurns = 0;
  let lastTurn = 0;
  process.on("beforeExit", () => {
    if (!onIdle) return;
    emptyTurns = mayWake() || realNow() - lastTurn > 5 * idleMs ? 0 : emptyTurns + 1;
    lastTurn = realNow();
    if ((mayWake() || emptyTurns > 1) && idleTime.skipToNext()) return;
    void inRealTime(pause(idleMs)).then(() => emptyTurns > 0 && onIdle?.());
  });

  return {
    onIdle(callback) {
      [onIdle, lastTurn] = [callback, 0];
      return () => (onIdle = undefined);
    },
    async drain() {
      await pause(0);
      if (pending().some(([, due]) => due < now() + lateWorkMs)) await pause(lateWorkMs);
      for (const timer of dueAt.keys()) clearTimeout(timer);
      dueAt.clear();
      hiddenTimersEnd = 0;
      for (const server of servers) if (server.listening) server.close();
      servers.clear();
      for (const handle of activeHandles()) {
        if (handle instanceof Socket && handle.remotePort && !ownHandles.has(handle)) handle.destroy();
      }
      for (let tries = 0; tries < 5 && busy() > busyAtRest; tries++) await pause(tries);
      return busy() <= busyAtRest;
    },
  };
}
