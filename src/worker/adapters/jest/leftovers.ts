// When Jest runs the tests in its main process, it does not exit until their timers and servers have ended,
// and whatever those throw or log in the meantime fails the command.
import timers from "node:timers";
import { drivenNow as now } from "../../clocks.ts";
import { intercept } from "../../intercept.ts";

const { setTimeout, clearTimeout, setImmediate } = timers;

/** After this long, Jest itself says that it did not exit. */
const patienceMs = 1000;
const maxTimers = 10_000;

type Timer = NodeJS.Timeout & { _destroyed?: boolean };

interface Planned {
  dueAt: number;
  /** Undefined for an interval. */
  fire?(): void;
}

export interface Leftovers {
  /** Lets them run out, with timeouts fired early, or until `enough`. False when they would never end. */
  finish(enough: () => boolean): Promise<boolean>;
  forget(): void;
}

const count = (kinds: RegExp): number =>
  process.getActiveResourcesInfo().filter((kind) => kinds.test(kind)).length;
const requests = (): number => count(/^(?!Timeout|PipeWrap|TTYWrap|MessagePort)/);
const servers = (): number => count(/^TCPServerWrap/);

/** Call while the process is at rest, and before the harness saves the globals. */
export function watchLeftovers(): Leftovers {
  const planned = new Map<Timer, Planned>();
  const atRest = { requests: requests(), servers: servers() };

  for (const owner of [globalThis, timers]) {
    for (const name of ["setTimeout", "setInterval"]) {
      intercept(owner, name, (proceed, args) => {
        const [callback, ms, ...rest] = args as [(...given: unknown[]) => void, unknown];
        const timer = proceed(args) as Timer;
        const fire = name === "setTimeout" ? () => callback.apply(timer, rest) : undefined;
        planned.set(timer, { dueAt: now() + (Number(ms) || 0), fire });
        return timer;
      });
    }
  }

  function holding(): [Timer, Planned][] {
    for (const timer of planned.keys()) if (timer._destroyed) planned.delete(timer);
    return [...planned].filter(([timer]) => timer.hasRef()).sort(([, a], [, b]) => a.dueAt - b.dueAt);
  }

  return {
    forget: () => planned.clear(),
    async finish(enough) {
      const until = now() + patienceMs;
      for (let fired = 0; fired < maxTimers;) {
        await new Promise((resolve) => setImmediate(() => process.nextTick(resolve)));
        const left = holding();
        const busy = requests() > atRest.requests;
        if (enough() || (left.length === 0 && !busy)) return true;
        const [timer, next] = left.find(([, { fire }]) => fire) ?? [];
        const waits = busy || left.some(([, { fire }]) => !fire);
        if (waits && now() < until) {
          await new Promise((resolve) => setTimeout(resolve, 2));
          continue;
        }
        if (!next?.fire) return left.length === 0 && servers() <= atRest.servers;
        clearTimeout(timer);
        setImmediate(next.fire);
        fired += 1;
      }
      return false;
    },
  };
}
