import {
  emptyRecording,
  type Failure,
  type Limits,
  type Recording,
  type RunReply,
  type TestRecord,
} from "../../worker/protocol.ts";
import type { Outcome } from "./worker.ts";

/** What the baseline showed of one unit. */
export interface Profile {
  id: string;
  /**
   * `warm` can run again and again in one process. `fresh` needs a new one each time. `swap` passes only in a plain
   * run. `skipped` fails outside any test, and the user asked to go on without it.
   */
  mode: "warm" | "fresh" | "swap" | "skipped";
  /** From the run with probes. */
  coverage: Recording;
  /** Whether it may reach code without hitting its probes: in another process, or because probes make it fail. */
  blind: boolean;
  tests: TestRecord[];
  nondeterministic: boolean;
  inputs?: string[];
  limits: Limits;
  /** The time of its first run in a process, and of a later one. */
  firstMs: number;
  ms: number;
  /** The least time that a run of it has spent outside its tests. */
  overheadMs: number;
  /** The same for its whole runs, which collect every test. */
  wholeOverheadMs: number;
}

export interface Timed {
  outcome: Outcome;
  ms: number;
}

export const replyOf = ({ outcome }: Timed): RunReply | undefined =>
  "ended" in outcome ? undefined : outcome;

export function failuresOf({ outcome }: Timed): Failure[] {
  return "ended" in outcome ? [{ message: outcome.message }] : outcome.failures;
}

/** Probes that were hit when the sources had none: the code of an earlier run, or a build of it, is still in use. */
export function staleProbes(run: Timed): number[] {
  const recording = replyOf(run)?.recording;
  return recording ? [...recording.probes, ...recording.tests.flatMap(({ probes }) => probes)] : [];
}

export function profileOf(id: string, probed: Timed, guarded: Timed): Profile {
  const [first, second] = [replyOf(probed), replyOf(guarded)];
  const [coverage, timing] = [first?.recording ?? emptyRecording(), second?.recording ?? emptyRecording()];
  const inputs = first?.inputs && second?.inputs && [...new Set([...first.inputs, ...second.inputs])].sort();
  const nondeterministic = new Set(
    coverage.tests.filter((test) => test.nondeterministic).map((test) => test.id),
  );
  const overheadMs = guarded.ms - (second?.insideTestsMs ?? 0);
  return {
    id,
    mode: "warm",
    coverage,
    blind: inputs === undefined,
    tests: timing.tests.map((test) => ({
      ...test,
      nondeterministic: test.nondeterministic || nondeterministic.has(test.id),
    })),
    nondeterministic: coverage.nondeterministic || timing.nondeterministic,
    inputs,
    limits: { loops: timing.loops, idleIsHang: !coverage.wentIdle && !timing.wentIdle },
    firstMs: probed.ms,
    ms: guarded.ms,
    overheadMs,
    wholeOverheadMs: overheadMs,
  };
}
