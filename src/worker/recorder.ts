import { syncBuiltinESMExports } from "node:module";
import { intercept } from "./intercept.ts";
import { watchNondeterminism } from "./nondeterminism.ts";
import { probeGlobal, probesIn } from "./probe-target.ts";
import { emptyRecording, type Recording } from "./protocol.ts";

export interface Recorder {
  hit(probe: number): void;
  hasHit(probe: number): boolean;
  testStarted(id: string): void;
  testEnded(id: string, ms: number): void;
  /** What runs now depends on something besides the project's files. */
  markNondeterministic(): void;
  /** Sees function text being read in a realm, and its clocks and randomness being used, until its globals are restored. */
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
      if (lastHit[probe] === period) return;
      while (lastHit.length < probe) lastHit.push(0);
      lastHit[probe] = period;
      if (running.size === 0) outside.add(probe);
      else running.forEach((probes) => probes.add(probe));
    },
    hasHit: (probe) => lastHit[probe] === period,
    testStarted(id) {
      period += 1;
      running.set(id, running.get(id) ?? new Set());
    },
    testEnded(id, ms) {
      period += 1;
      recording.tests.push({
        id,
        ms,
        probes: [...(running.get(id) ?? [])],
        nondeterministic: nondeterministic.has(id),
      });
      running.delete(id);
    },
    watch(realm) {
      intercept(realm.Function.prototype, "toString", (proceed, args) => {
        const text = proceed(args) as string;
        if (text.includes(probeGlobal)) for (const probe of probesIn(text)) inText.add(probe);
        return text;
      });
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
