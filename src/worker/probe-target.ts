// The global that instrumented sources call. Where it is missing, as in a test's child process, they call nothing.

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

export interface ProbeListener {
  hit(probe: number): void;
  /** Throws to end the loop. */
  loop(id: number, iterations: number, sample: LoopSample): void;
}

let listener: ProbeListener | undefined;

const target = Object.freeze({
  mutestHit: (probe: number): void => listener?.hit(probe),
  mutestLoop: (id: number, iterations: number, operands: unknown[], variables: unknown[]): void =>
    listener?.loop(id, iterations, { operands, variables }),
});

/** For a framework that runs tests in a realm of their own. */
export function exposeProbes(realm: object): void {
  Object.defineProperty(realm, probeGlobal, { value: target, configurable: true });
}

/** Returns a function that puts the previous listener back. */
export function listenToProbes(next: ProbeListener): () => void {
  if (!listener) exposeProbes(globalThis);
  const previous = listener;
  listener = next;
  return () => (listener = previous);
}

/** The probes in the text of an instrumented function. */
export function probesIn(text: string): number[] {
  return [...text.matchAll(/\.mutestHit\((\d+)\)/g)].map((match) => Number(match[1]));
}
