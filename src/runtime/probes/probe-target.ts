// The global that instrumented sources call. Where it is missing, as in a test's child process, they call nothing.

import { type Context, runInContext, runInThisContext } from "node:vm";
import type { Switch } from "../core/protocol.ts";
import { infectionChecks } from "./checks.ts";
import { type LoopSample, probeGlobal } from "./names.ts";

export interface ProbeListener {
  /** False when a hit now would add nothing. */
  wants(probe: number): boolean;
  hit(probe: number): void;
  /** Gets the values that a comparison is about to use. */
  compares?(values: unknown[]): void;
}

/** Throws to end the loop. */
export type LoopListener = (id: number, iterations: number, sample: LoopSample) => void;

let listener: ProbeListener | undefined;
let onLoop: LoopListener | undefined;
let switchedOn: Pick<Switch, "id" | "probe"> = { id: -1, probe: -1 };

/** A site makes no call while its first probe has a 1 here. Any past the end always call. */
const muted = new Uint8Array(2 ** 20);
let mutedBelow = 0;

function mute(probe: number): void {
  muted[probe] = 1;
  if (probe >= mutedBelow) mutedBelow = probe + 1;
}

/** Call when a listener may want a probe that it did not want before. */
export function unmuteProbes(): void {
  while (mutedBelow > 0) muted[--mutedBelow] = 0;
}

const wants = (probe: number): boolean => listener !== undefined && listener.wants(probe);

function hit(probe: number): void {
  if (wants(probe)) listener?.hit(probe);
}

const checks = infectionChecks({
  hit,
  hasHit: (probe) => !wants(probe),
  compares: (values) => listener?.compares?.(values),
});

const target = Object.freeze({
  mutestMuted: muted,
  mutestHit(probe: number): void {
    hit(probe);
    if (probe !== switchedOn.probe && !wants(probe)) mute(probe);
  },
  mutestWants(first: number, count: number): boolean {
    for (let at = 0; at < count; at++) if (wants(first + at)) return true;
    if (switchedOn.probe < first || switchedOn.probe >= first + count) mute(first);
    return false;
  },
  mutestCompare: checks.compare,
  mutestWatch: (code: string, table: object): object => (listener ? checks.watch(code, table) : table),
  /** Whether one of these switches is on. */
  mutestOn: (first: number, last: number): boolean => first <= switchedOn.id && switchedOn.id <= last,
  mutestLoop: (id: number, iterations: number, operands: unknown[], variables: unknown[]): void =>
    onLoop?.(id, iterations, { operands, variables }),
});

/** In a realm of `node:vm` each use of a global goes through native code, but that of a script's constant does not. */
const declaration = `const ${probeGlobal} = globalThis.${probeGlobal};`;

/** For a framework that runs tests in a realm of their own. */
export function exposeProbes(realm: object, context?: Context): void {
  Object.defineProperty(realm, probeGlobal, { value: target, configurable: true });
  if (context) runInContext(declaration, context);
}

/** Call once in a process. */
export function installProbes(): void {
  exposeProbes(globalThis);
  runInThisContext(declaration);
}

export function listenToProbes(next: ProbeListener | undefined): void {
  listener = next;
  unmuteProbes();
}

export function listenToLoops(next: LoopListener): void {
  onLoop = next;
}

export function turnOn(next: Pick<Switch, "id" | "probe">): void {
  switchedOn = next;
  unmuteProbes();
}
