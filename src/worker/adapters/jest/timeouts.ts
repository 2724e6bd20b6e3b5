// Takes the timeouts of tests and hooks off the event loop, so that a test that waits for nothing is seen at once.
import timers from "node:timers";
import { isCircusTimeout } from "./internals.ts";

// Taken before the harness watches timers and the text of functions: these are not the tests'.
const { setTimeout, clearTimeout } = timers;
const { toString } = Function.prototype;

export interface Timeouts {
  /** Circus keeps the timer functions that it finds in the realm as it loads. */
  lend(realm: typeof globalThis, load: () => unknown): unknown;
  /** Fires the oldest timeout. False when there is none. */
  fireFirst(): boolean;
  clear(): void;
}

export function circusTimeouts(): Timeouts {
  const pending = new Map<NodeJS.Timeout, () => void>();

  function cancel(timer: NodeJS.Timeout): boolean {
    if (pending.has(timer)) clearTimeout(timer);
    return pending.delete(timer);
  }

  function fire(timer: NodeJS.Timeout): void {
    const callback = pending.get(timer);
    cancel(timer);
    callback?.();
  }

  return {
    lend(realm, load) {
      const real = { setTimeout: realm.setTimeout, clearTimeout: realm.clearTimeout };
      const { setTimeout: set, clearTimeout: clear } = real;
      Object.assign(realm, {
        setTimeout(callback: () => void, ms: number, ...args: []) {
          if (!isCircusTimeout(toString.call(callback))) return set(callback, ms, ...args);
          const timer: NodeJS.Timeout = setTimeout(() => fire(timer), ms).unref();
          pending.set(timer, callback);
          return timer;
        },
        clearTimeout: (timer: NodeJS.Timeout) => void (cancel(timer) || clear(timer)),
      });
      try {
        return load();
      } finally {
        Object.assign(realm, real);
      }
    },
    fireFirst() {
      const [first] = pending.keys();
      if (first) fire(first);
      return first !== undefined;
    },
    clear: () => pending.forEach((_, timer) => cancel(timer)),
  };
}
