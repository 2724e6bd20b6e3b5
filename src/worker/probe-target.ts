// The global that instrumented sources call. Where it is missing, as in a test's child process, they call nothing.
import { infectionChecks, infectionProbesIn } from "./infection/checks.ts";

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
  /** Whether hitting it again now would add nothing. Without this, infection probes check nothing. */
  hasHit?(probe: number): boolean;
  /** Throws to end the loop. */
  loop(id: number, iterations: number, sample: LoopSample): void;
}

let listener: ProbeListener | undefined;

const hit = (probe: number): void => listener?.hit(probe);
const checks = infectionChecks({ hit, hasHit: (probe) => listener?.hasHit?.(probe) ?? true });

const target = Object.freeze({
  mutestHit: hit,
  mutestCompare: checks.compare,
  mutestWatch: checks.watch,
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
  checks.reset();
  return () => (listener = previous);
}

/** The probes in the text of an instrumented function. */
export function probesIn(text: string): number[] {
  // A compiler may print 1000 as 1e3.
  const hits = [...text.matchAll(/\.mutestHit\(([\de]+)\)/g)].map((match) => Number(match[1]));
  return [...hits, ...infectionProbesIn(text)];
}
