import {
  emptyRecording,
  type FileUse,
  type Limits,
  type Recording,
  type TestRecord,
} from "../../../worker/protocol.ts";
import type { Texts } from "../instrument/texts.ts";
import type { UnitResult } from "../workers/result.ts";
import type { Timed } from "./survey.ts";

/** What two runs of one unit without any mutant have shown. */
export interface Measurements {
  id: string;
  /** Whether its runs skip idle time. */
  skipIdle: boolean;
  /** From the run with probes. */
  coverage: Recording;
  /** Whether it may reach code without hitting its probes: in another process, or because probes make it fail. */
  untraceable: boolean;
  /** The targets that an untraceable unit cannot reach all the same, since nothing opened them while it ran. */
  unopened?: string[];
  tests: TestRecord[];
  /** Whether it uses randomness, a clock or the like outside any test, so that any of its tests may be flaky. */
  nondeterministic: boolean;
  inputs?: string[];
  /** `varying` are the paths at which its two runs left different things, such as a log with times in it. */
  files?: FileUse & { varying: string[] };
  limits: Limits;
  /** The time of its first run in a process, and of a later one. */
  firstMs: number;
  ms: number;
  /** The idle time that the later run skipped, which `ms` leaves out. */
  skippedMs?: number;
  /** The time that the later run spent outside its tests. */
  overheadMs: number;
}

/**
 * `warm` can run again and again in one process. `fresh` needs a new process each time. `swap` can be trusted only in
 * a plain run. `skipped` fails outside any test, and the user asked to go on without it.
 */
export type Mode = "warm" | "fresh" | "swap" | "skipped";

/** What the baseline showed of one unit. It never changes afterwards. */
export interface Profile extends Readonly<Measurements> {
  readonly mode: Mode;
  /** Whether it gave no trouble at this baseline, or was known from an earlier one. */
  readonly origin?: "healthy" | "cache";
  /** Set for a unit that never ran warm: the worker's reason. */
  readonly needsSwap?: string;
}

function filesOf(first: FileUse | undefined, second: FileUse | undefined): Measurements["files"] {
  if (!second) return undefined;
  const varying = Object.keys(second.left).filter((path) => first?.left[path] !== second.left[path]);
  return {
    left: second.left,
    touched: [...new Set([...(first?.touched ?? []), ...second.touched])],
    varying,
  };
}

export function measure({ id, skipIdle }: Timed, probed: UnitResult, guarded: UnitResult): Measurements {
  const [first, second] = [probed.reply, guarded.reply];
  const [coverage, timing] = [first?.recording ?? emptyRecording(), second?.recording ?? emptyRecording()];
  const inputs = first?.inputs && second?.inputs && [...new Set([...first.inputs, ...second.inputs])].sort();
  const unopenedAgain = new Set(second?.unopened);
  const marked = new Set(coverage.tests.filter((test) => test.nondeterministic).map((test) => test.id));
  return {
    id,
    skipIdle,
    coverage,
    untraceable: inputs === undefined,
    unopened: first?.unopened?.filter((file) => unopenedAgain.has(file)),
    tests: timing.tests.map((test) => ({
      ...test,
      nondeterministic: test.nondeterministic || marked.has(test.id),
    })),
    nondeterministic: coverage.nondeterministic || timing.nondeterministic,
    inputs,
    files: filesOf(first?.files, second?.files),
    limits: { loops: timing.loops, idleIsHang: !coverage.wentIdle && !timing.wentIdle },
    firstMs: probed.ms,
    ms: guarded.ms,
    skippedMs: second?.skippedMs,
    overheadMs: guarded.ms - (second?.insideTestsMs ?? 0),
  };
}

/** A unit that never runs warm may reach any mutant, and may depend on any file. */
export function swapOnlyProfile(id: string, needsSwap: string): Profile {
  return {
    id,
    skipIdle: false,
    mode: "swap",
    needsSwap,
    coverage: emptyRecording(),
    untraceable: true,
    tests: [],
    nondeterministic: false,
    limits: { loops: {}, idleIsHang: false },
    firstMs: 0,
    ms: 0,
    overheadMs: 0,
  };
}

/** Whether a failure of this test, or without one any failure of the unit, could be a matter of chance. */
export function mayBeFlaky(unit: Measurements, test?: string): boolean {
  return (
    unit.nondeterministic ||
    unit.tests.some(({ id, nondeterministic }) => nondeterministic && (test === undefined || id === test))
  );
}

/** Whether any test changes a dependency or a built-in module. All units share those, so one is enough. */
export function testsChangeState(units: readonly Measurements[]): boolean {
  return units.some(({ coverage }) => coverage.testsChangeState);
}

/** For a unit that starts processes, or for one run of it. */
export function opensNoTarget({ unopened }: { unopened?: string[] }, texts: Pick<Texts, "guarded">): boolean {
  const safe = new Set(unopened);
  return unopened !== undefined && [...texts.guarded.keys()].every((file) => safe.has(file));
}
