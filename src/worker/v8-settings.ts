// Each run evaluates the project's modules anew and leaves them as garbage. V8's defaults suit code that stays.
import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const flags = [
  // On a large machine V8 would let the garbage grow to four times the rest.
  "--heap-growing-percent=60",
  // Most optimised code would be thrown away before it had paid for itself.
  "--invocation-count-for-maglev=5000",
  "--invocation-count-for-turbofan=50000",
  // V8 would keep the shapes of dead objects for two more collections, and with them the whole realm of a Jest run.
  "--retain-maps-for-n-gc=0",
  // V8 would collect just when a test sleeps, and so make a short wait long. These leave it to code that allocates.
  "--no-minor-gc-task",
  "--no-incremental-marking",
  // The other cores run workers too, so helper threads only add the cost of waiting for them.
  "--no-parallel-scavenge",
];

/** For a process that runs tests. A V8 that does not know a flag says so and goes on. */
export function tuneForShortLivedCode(): void {
  for (const flag of flags) setFlagsFromString(flag);
}

export const heapMb = (): number => getHeapStatistics().used_heap_size / 2 ** 20;

let isCapped = false;

/** Call now and then. The space for new objects would grow to 128 MB, and its limit cannot be set once V8 runs. */
export function capNewSpace(mb: number): void {
  if (isCapped) return;
  const space = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space");
  isCapped = !space || space.space_size >= mb * 2 ** 20;
  if (isCapped) setFlagsFromString("--semi-space-growth-factor=1");
}

/** The flag is set only for a moment, since it gives every new realm a `gc` that a plain run would not have. */
export function collectGarbage(): void {
  const wasExposed = runInNewContext("typeof gc") === "function";
  setFlagsFromString("--expose-gc");
  runInNewContext("gc()");
  if (!wasExposed) setFlagsFromString("--no-expose-gc");
}
