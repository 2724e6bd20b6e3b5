import { GCProfiler } from "node:v8";
import { realNow } from "./clocks.ts";

export interface GcPauses {
  /** For how long the garbage collector has stopped the process since the first call. */
  totalMs(): number;
  stop(): void;
}

/** A reading takes about as long as a quick test. No pause that matters fits between two calls that are this close. */
const betweenReadingsMs = 2;

export function watchGcPauses(): GcPauses {
  const profiler = new GCProfiler();
  let totalMs = 0;
  let readAt = -Infinity;
  return {
    totalMs() {
      if (realNow() - readAt < betweenReadingsMs) return totalMs;
      // One that has not been started gives nothing.
      for (const { cost } of profiler.stop()?.statistics ?? []) totalMs += cost / 1000;
      profiler.start();
      readAt = realNow();
      return totalMs;
    },
    stop: () => void profiler.stop(),
  };
}
