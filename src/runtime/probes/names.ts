// What instrumented sources and all their runtimes agree on. It imports nothing, so that a browser can load it.

export const probeGlobal = "__mutest__";

/** A loop reports once in this many iterations. */
export const loopStride = 1024;

/** What a loop's guard reads. */
export interface LoopSample {
  /** Both sides of each comparison that may end the loop. */
  operands: unknown[];
  /** The other things that the loop assigns to. */
  variables: unknown[];
}

export const probesFrom = (first: unknown, count: unknown): number[] =>
  Array.from({ length: Number(count) }, (_, index) => Number(first) + index);

/** The probes in an instrumented text, also after it has been compiled. */
export function probesIn(text: string): number[] {
  // A compiler may print 1000 as 1e3.
  const hits = [...text.matchAll(/\.mutestHit\(([\de]+)\)/g)].map((match) => Number(match[1]));
  const compared = [...text.matchAll(/["'`]mutest:(\d+):(\d+):/g)];
  return [...hits, ...compared.flatMap(([, first, count]) => probesFrom(first, count))];
}
