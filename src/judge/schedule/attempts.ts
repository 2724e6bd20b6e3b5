// Makes one run with a mutant or without, and says what it shows. A run that may not be a plain run's shows nothing.

import type { UnitResult } from "../../executors/warm/result.ts";
import type { Paused } from "../../executors/warm/unit-run.ts";
import type { View } from "../../executors/warm/views.ts";
import type { TimeLimit } from "../../executors/warm/worker-process.ts";
import type { Worker } from "../../executors/warm/worker.ts";
import type { Texts } from "../../instrument/texts.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { RunRequest, Trial } from "../../runtime/core/protocol.ts";
import { isTimeout } from "../../runtime/core/timeouts.ts";
import type { Log } from "../../util/log.ts";
import type { Profile } from "../baseline/profile.ts";
import { type Knowledge, lastingServices } from "./knowledge.ts";
import { type Lane, noteServices } from "./lane.ts";
import type { Attempt, Plan, TrialFailure } from "./trial.ts";

/** All that a decision about one worker's runs may use. */
export interface Bench {
  worker: Worker;
  texts: Texts;
  knowledge: Knowledge;
  /** Tests that fail at the baseline, and that the user has asked to go on without. */
  skipped: ReadonlySet<string>;
  /** The user's limit for a run with a mutant. */
  userLimitMs?: number;
  log: Log;
  onResult(result: UnitResult): void;
  onTrial(unit: Profile, ms: number, isKill: boolean): void;
  lane: Lane;
}

/** Without a mutant it is a control, which runs `until` these tests have ended. */
export type Attempter = (what: { mutant: Mutant } | { until?: string[] }) => Promise<Attempt>;

/** A mutant may turn a wait into a poll. Skipping that takes about this share of its time. */
const pollingShare = 1 / 20;

export const patientMs = (usualMs: number): number => 8 * usualMs + 10_000;

export const skipsIdle = ({ knowledge }: Bench, unit: Profile, plan?: Plan): boolean =>
  unit.skipIdle && !plan?.realTime && !knowledge.realTime.has(unit);

/** For how long no test may end. Only a `patient` limit decides a verdict. */
export function limitFor(unit: Profile, skipIdle: boolean, patient: boolean): TimeLimit {
  const usualMs = unit.ms + (skipIdle ? pollingShare : 1) * unit.skippedMs;
  // A wait is the framework's to judge, by its own timeout.
  const waitMs = skipIdle ? 0 : (unit.coverage.timeoutMs ?? 0);
  return { ms: waitMs + (patient ? patientMs(usualMs) : 3 * usualMs + 2000) };
}

export const sourcesFor = ({ texts }: Bench, unit: Profile): View["all"] =>
  unit.needsOriginals ? texts.originals : texts.instrumented;

const ignoredBy = ({ knowledge, skipped }: Bench): string[] => [...knowledge.flaky, ...skipped];

export function requestFor(bench: Bench, unit: Profile, skipIdle: boolean): Omit<RunRequest, "changed"> {
  const { id, coverage, ms, skippedMs } = unit;
  const limits = { loops: coverage.loops, patienceMs: patientMs(ms + skippedMs), totalMs: bench.userLimitMs };
  const overhears = lastingServices(bench.knowledge, unit).length > 0;
  return {
    unit: id,
    ignore: ignoredBy(bench),
    limits,
    skipIdle,
    overhears,
    runsToEnd: overhears && bench.lane.reset === undefined,
  };
}

/** Turns the mutant's switch on, or puts its real text in place. */
export function withMutant(
  texts: Pick<Texts, "placed" | "edited">,
  all: View["all"],
  mutant: Mutant,
  exact: boolean,
): { view: View; trial: Pick<Trial, "switchOn" | "edited"> } {
  const { checksum } = mutant;
  const switchOn = exact ? undefined : texts.placed(mutant).switch;
  if (switchOn) return { view: { all, checksum }, trial: { switchOn } };
  const edited = texts.edited(mutant, exact);
  return { view: { all, checksum, edited }, trial: { edited: { file: edited.file, probes: edited.probes } } };
}

export function failureOf({ reply, earlyEnd }: UnitResult): TrialFailure | undefined {
  if (earlyEnd) {
    const { cause, message } = earlyEnd;
    return { cause: cause === "time" || cause === "memory" ? cause : "died", message };
  }
  const [first] = reply.failures;
  return first
    ? { ...first, cause: "failed" }
    : reply.endless
      ? { cause: "endless", message: reply.endless }
      : undefined;
}

function interpret(unit: Profile, plan: Plan, run: UnitResult | undefined, hasMutant = false): Attempt {
  const fromStart: Plan = plan.origin.from === "new-process" ? plan : { ...plan, origin: { from: "start" } };
  const inNewProcess: Plan = { ...plan, origin: { from: "new-process" } };
  if (!run) return { retry: fromStart };
  const { reply, earlyEnd } = run;
  if (earlyEnd?.cause === "error") return { defer: earlyEnd.message };
  // A child that is stuck or lost says nothing. In a new process the same is a verdict, and the second of its kind.
  if (earlyEnd && plan.origin.from !== "new-process") return { retry: inNewProcess };
  if (reply?.needs === "new-process") return { retry: fromStart };
  if (reply?.needs === "text") return { retry: { ...fromStart, exact: true } };
  if (reply?.needs === "real-time") return { retry: { ...fromStart, realTime: true } };
  const failure = failureOf(run);
  // Without switches, the same work may be done in time.
  if (hasMutant && !plan.exact && failure?.wasBusy && isTimeout(failure.message))
    return { retry: { ...fromStart, exact: true } };
  if (!failure && reply?.doubt) return { defer: reply.doubt };
  return {
    result: {
      unit,
      failure,
      inputs: reply?.inputs,
      files: reply?.files,
      excused: reply?.excused,
      conversation: reply?.conversation,
    },
  };
}

/** `paused` is the run to fork from, for a plan that starts at a probe or a checkpoint. */
export function attempter(bench: Bench, unit: Profile, plan: Plan, paused?: Paused): Attempter {
  const { worker, texts, userLimitMs } = bench;
  const all = sourcesFor(bench, unit);
  const skipIdle = skipsIdle(bench, unit, plan);
  const needsNewProcess = plan.origin.from === "new-process";

  return async (what) => {
    const mutant = "mutant" in what ? what.mutant : undefined;
    const { view, trial: own } = mutant
      ? withMutant(texts, all, mutant, plan.exact)
      : { view: { all }, trial: what };
    const trial = { ...own, startsProcesses: unit.untraceable };
    const limit =
      mutant && userLimitMs ? { ms: userLimitMs, isTotal: true } : limitFor(unit, skipIdle, needsNewProcess);
    if (paused?.isOver()) return interpret(unit, plan, undefined);
    const run = paused
      ? await paused.fork(view, { ...trial, ignore: ignoredBy(bench) }, limit)
      : await worker.run(view, { ...requestFor(bench, unit, skipIdle), ...trial, needsNewProcess }, limit);
    const isNews = run && noteServices(bench.lane, bench.knowledge, unit, run, mutant);
    const attempt = interpret(unit, plan, isNews ? undefined : run, mutant !== undefined);
    if (run) bench.onResult(run);
    const outcome =
      "result" in attempt
        ? (attempt.result.failure?.cause ?? "passed") + (attempt.result.failure?.raced ? " in a race" : "")
        : `unsure (${run?.reply?.needs ?? (run && failureOf(run)?.message)})`;
    bench.log.debug(
      `${mutant?.checksum ?? "control"} ${unit.id} from ${plan.origin.from} ${run?.ms.toFixed(1)} ms: ${outcome}`,
    );
    return attempt;
  };
}
