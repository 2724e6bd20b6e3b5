// The probes and switches of a run outside Node, as in a browser or in workerd. Nothing here may need Node.

import { endlessLoopCheck } from "../probes/loop-watch.ts";
import { probeGlobal, probesIn } from "../probes/names.ts";

/** What a run is told. */
export interface RemoteOrder {
  switchOn?: { id: number; probe: number };
  /** As in `Limits`. */
  loops?: Record<number, number>;
  /** The first probe to listen to, and the one after the last. */
  probes: [from: number, to: number];
}

/** What it has heard. */
export interface Heard {
  /** By the runner's id of the test, with "" for the time outside any test. */
  probes: Record<string, number[]>;
  /** Those in the functions whose text was read. */
  textProbes: number[];
  loops: Record<number, number>;
  isEndless?: boolean;
}

// Tests may replace these.
const now = performance.now.bind(performance);
const { apply, defineProperty } = Reflect;

/** Call before any source loads. The result grows as the tests run. */
export function installRemoteProbes(
  { switchOn, loops, probes: [from, to] }: RemoteOrder,
  currentTest: () => string,
): Heard {
  const heard: Heard = { probes: {}, textProbes: [], loops: {} };
  const muted = new Uint8Array(2 ** 20);
  const lastIn: string[] = [];
  const isEndless = loops && endlessLoopCheck(loops, now);

  function hit(probe: number, count = 1): void {
    if (probe < from || probe >= to) {
      if (!switchOn || switchOn.probe < probe || switchOn.probe >= probe + count) muted[probe] = 1;
      return;
    }
    const test = currentTest();
    if (lastIn[probe] === test) return;
    lastIn[probe] = test;
    for (let at = 0; at < count; at++) (heard.probes[test] ??= []).push(probe + at);
  }

  // Only Node can tell a proxy from a plain object, so here every mutant that is reached may differ.
  const target = {
    mutestMuted: muted,
    mutestHit: (probe: number) => hit(probe),
    mutestWants: (first: number, count: number) => (hit(first, count), false),
    mutestWatch(code: string, table: object): object {
      const [, first, count] = code.split(":");
      return (hit(Number(first), Number(count)), table);
    },
    mutestOn: (first: number, last: number) => !!switchOn && first <= switchOn.id && switchOn.id <= last,
    mutestLoop(id: number, iterations: number, operands: unknown[], variables: unknown[]): void {
      heard.loops[id] = Math.max(iterations, heard.loops[id] ?? 0);
      if (!isEndless?.(id, iterations, { operands, variables })) return;
      heard.isEndless = true;
      throw new Error("mutest ended an endless loop");
    },
  };
  defineProperty(globalThis, probeGlobal, { value: target, configurable: true });

  Function.prototype.toString = new Proxy(Function.prototype.toString, {
    apply(method, self, args): string {
      const text: string = apply(method, self, args);
      if (text.includes(probeGlobal)) heard.textProbes.push(...probesIn(text));
      return text;
    },
  });
  return heard;
}
