import { setTimeout } from "node:timers/promises";

/** The engine's decisions read the time only from this, so that their tests can set it. */
export interface Clock {
  /** In milliseconds. */
  now(): number;
  /** Does not keep the process alive. */
  sleep(ms: number): Promise<void>;
}

export const systemClock: Clock = {
  now: () => performance.now(),
  sleep: (ms) => setTimeout(ms, undefined, { ref: false }),
};
