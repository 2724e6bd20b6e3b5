// The global that instrumented sources call. Where it is missing, as in a test's child process, they call nothing.

export const probeGlobal = "__mutest__";

/** A loop reports once in this many iterations. */
export const loopStride = 1024;

export interface ProbeListener {
  hit(probe: number): void;
  /** `operands` holds both sides of each comparison that may end the loop. Throws to end the loop. */
  loop(id: number, iterations: number, operands: unknown[]): void;
}

let listener: ProbeListener | undefined;

const target = Object.freeze({
  mutestHit: (probe: number): void => listener?.hit(probe),
  mutestLoop: (id: number, iterations: number, operands: unknown[]): void =>
    listener?.loop(id, iterations, operands),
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
