import { clearTimeout } from "node:timers";
import { intercept } from "../../intercept.ts";

type Timer = NodeJS.Timeout & { _destroyed?: boolean };

export interface EarlyTimeouts {
  /** Fires the timeout that would come next. False when there is none. */
  fireFirst(): boolean;
  clear(): void;
}

/** Vitest sets the timeouts of tests and hooks through its own copy of the timer functions. */
export function earlyTimeouts(): EarlyTimeouts {
  const key = Object.getOwnPropertySymbols(globalThis).find(
    ({ description }) => description === "vitest:SAFE_TIMERS",
  );
  const safeTimers: unknown = key && Reflect.get(globalThis, key);
  const timers: { timer: Timer; callback: () => void }[] = [];
  if (safeTimers) {
    intercept(safeTimers, "setTimeout", (proceed, args) => {
      const timer = proceed(args) as Timer;
      timers.push({ timer, callback: args[0] as () => void });
      return timer;
    });
  }

  return {
    fireFirst() {
      const first = timers.find(({ timer }) => !timer._destroyed);
      clearTimeout(first?.timer);
      first?.callback();
      return first !== undefined;
    },
    clear() {
      for (const { timer } of timers.splice(0)) if (!timer.hasRef()) clearTimeout(timer);
    },
  };
}
