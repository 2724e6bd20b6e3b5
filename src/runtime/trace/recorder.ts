import { syncBuiltinESMExports } from "node:module";
import { emptyRecording, type Recording } from "../core/protocol.ts";
import { unmuteProbes } from "../probes/probe-target.ts";
import { watchNondeterminism } from "./nondeterminism.ts";

export interface Recorder {
  wants(probe: number): boolean;
  /** Says whether it is the probe's first hit. */
  hit(probe: number): boolean;
  readFunction(probes: number[]): void;
  testStarted(id: string): void;
  testEnded(id: string, ms: number): void;
  /** What runs now depends on something besides the project's files. */
  markNondeterministic(): void;
  /** Sees a realm's clocks and randomness being used. */
  watch(realm: typeof globalThis): void;
  recording: Recording;
  finish(): Recording;
}

/** Notes which test hits which probes. A hit while several tests run goes to them all. */
export function createRecorder(isSkipping: () => boolean): Recorder {
  const running = new Map<string, Set<number>>();
  const outside = new Set<number>();
  const inText = new Set<number>();
  const recording = emptyRecording();
  const nondeterministic = new Set<string>();
  // A hot loop hits the same probes millions of times. Each counts once until a test starts or ends.
  const lastHit: number[] = [];
  let period = 1;
  let finished = false;
  let onlyReadsClocks = true;

  function startPeriod(): void {
    period += 1;
    unmuteProbes();
  }

  const isMarked = (): boolean =>
    recording.nondeterministic ||
    (running.size > 0 && [...running.keys()].every((id) => nondeterministic.has(id)));

  function markNondeterministic(byClock = false): void {
    onlyReadsClocks &&= byClock;
    if (running.size === 0) recording.nondeterministic = true;
    for (const id of running.keys()) nondeterministic.add(id);
  }

  return {
    recording,
    markNondeterministic,
    hit(probe) {
      const isFirst = !lastHit[probe];
      while (lastHit.length < probe) lastHit.push(0);
      lastHit[probe] = period;
      if (running.size === 0) outside.add(probe);
      else running.forEach((probes) => probes.add(probe));
      return isFirst;
    },
    wants: (probe) => lastHit[probe] !== period,
    readFunction: (probes) => probes.forEach((probe) => inText.add(probe)),
    testStarted(id) {
      startPeriod();
      running.set(id, running.get(id) ?? new Set());
    },
    testEnded(id, ms) {
      startPeriod();
      recording.tests.push({
        id,
        ms,
        probes: [...(running.get(id) ?? [])],
        nondeterministic: nondeterministic.has(id),
      });
      running.delete(id);
    },
    watch(realm) {
      watchNondeterminism(realm, {
        isWanted: (isClock) => !finished && (!isMarked() || (onlyReadsClocks && !isClock)),
        isSkipping,
        mark: markNondeterministic,
      });
      syncBuiltinESMExports();
    },
    finish() {
      finished = true;
      running.forEach((probes) => probes.forEach((probe) => outside.add(probe)));
      return { ...recording, probes: [...outside], textProbes: [...inText], onlyReadsClocks };
    },
  };
}
