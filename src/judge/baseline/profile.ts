import type { UnitResult } from "../../executors/warm/result.ts";
import type { Texts } from "../../instrument/texts.ts";
import { isShared, remembers, type Service, servicesOfTwo } from "../../model/service.ts";
import {
  emptyRecording,
  type FileUse,
  type Recording,
  type TestRecord,
} from "../../runtime/core/protocol.ts";
import type { Timed } from "./survey.ts";

export interface Sharing {
  services: Service[];
  /** Whether each worker has its own part of them. If not, only the first worker runs the unit. */
  isApart: boolean;
  /** The probes that its first run hit and its second did not, as in a migration. */
  onlyWhenClean: number[];
}

/** What the runs of one unit without any mutant have shown. */
export interface Measurements {
  id: string;
  /** Whether its runs skip idle time. */
  skipIdle: boolean;
  coverage: Recording;
  /** Whether it may reach code without hitting its probes: in another process, or because probes make it fail. */
  untraceable: boolean;
  /** The targets that an untraceable unit cannot reach all the same, since nothing opened them while it ran. */
  unopened?: string[];
  /** The targets in which its probes miss nothing, since only its own process loaded them, and all that this used. */
  alone?: { targets: string[]; inputs: string[] };
  /** Set when it passes only on the sources as they are written. */
  needsOriginals?: boolean;
  sharing?: Sharing;
  tests: TestRecord[];
  /** Whether it uses randomness, a clock or the like outside any test, so that any of its tests may be flaky. */
  nondeterministic: boolean;
  inputs?: string[];
  /** `varying` are the paths at which two runs left different things, such as a log with times in it. */
  files?: FileUse & { varying: string[] };
  /** The time of a run, and the idle time that it skipped besides. */
  ms: number;
  skippedMs: number;
}

/**
 * `swap` can be trusted only in a plain run. `skipped` fails outside any test, and the user asked to go on without it.
 */
export type Mode = "warm" | "swap" | "skipped";

/** What the baseline showed of one unit. It never changes afterwards. */
export interface Profile extends Readonly<Measurements> {
  readonly mode: Mode;
  /** Whether it gave no trouble at this baseline, or was known from an earlier one. */
  readonly origin?: "healthy" | "cache";
  /** Set for a unit that never ran warm: the worker's reason. */
  readonly needsSwap?: string;
}

function filesOf(first: FileUse | undefined, second = first): Measurements["files"] {
  if (!second) return undefined;
  const varying = Object.keys({ ...first?.left, ...second.left }).filter(
    (path) => first?.left[path] !== second.left[path],
  );
  return {
    left: second.left,
    touched: [...new Set([...(first?.touched ?? []), ...second.touched])],
    varying,
  };
}

function probesOf({ reply }: UnitResult): Set<number> {
  const { probes = [], tests = [] } = reply?.recording ?? {};
  return new Set([...probes, ...tests.flatMap((test) => test.probes)]);
}

function sharingOf(first: UnitResult, second: UnitResult): Sharing | undefined {
  const services = servicesOfTwo(first.services, second.services);
  if (services.length === 0) return undefined;
  const later = probesOf(second);
  const onlyWhenClean = services.some(remembers)
    ? [...probesOf(first)].filter((probe) => !later.has(probe))
    : [];
  return { services, isApart: !services.some(isShared), onlyWhenClean };
}

export function measure({ id, skipIdle }: Timed, run: UnitResult, again?: UnitResult): Measurements {
  const { reply, ms } = run;
  const coverage = reply?.recording ?? emptyRecording();
  return {
    id,
    skipIdle: skipIdle && !reply?.metOutside,
    coverage,
    untraceable: reply?.inputs === undefined,
    unopened: reply?.unopened,
    alone: reply?.loadedAlone?.length
      ? { targets: reply.loadedAlone, inputs: reply.ownInputs ?? [] }
      : undefined,
    sharing: again && sharingOf(run, again),
    tests: coverage.tests.map((test) => ({ ...test, probes: [] })),
    nondeterministic: coverage.nondeterministic,
    inputs: reply?.inputs?.toSorted(),
    files: filesOf(reply?.files, again?.reply?.files),
    ms,
    skippedMs: reply?.skippedMs ?? 0,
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
    ms: 0,
    skippedMs: 0,
  };
}

/** Whether a failure of this test, or without one any failure of the unit, could be a matter of chance. */
export function mayBeFlaky(unit: Measurements, test?: string): boolean {
  return (
    unit.nondeterministic ||
    unit.tests.some(({ id, nondeterministic }) => nondeterministic && (test === undefined || id === test))
  );
}

/** For a unit that starts processes, or for one run of it. */
export function opensNoTarget(
  { unopened }: { unopened?: string[] },
  texts: Pick<Texts, "instrumented">,
): boolean {
  const safe = new Set(unopened);
  return unopened !== undefined && [...texts.instrumented.keys()].every((file) => safe.has(file));
}
