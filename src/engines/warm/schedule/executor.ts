import type { Mutant } from "../../../model/mutant.ts";
import type { Log } from "../../../util/log.ts";
import { plural } from "../../../util/text.ts";
import type { RunRequest } from "../../../worker/protocol.ts";
import type { Profile } from "../baseline/profile.ts";
import type { Texts } from "../instrument/texts.ts";
import type { UnitResult } from "../workers/result.ts";
import type { Worker } from "../workers/worker.ts";
import type { Trial, TrialFailure, TrialResult } from "./trial.ts";

/** Runs trials on one worker. The scheduler's decisions know a worker only as this. */
export interface Executor extends Pick<Worker, "generation" | "isBloated"> {
  /** Without a mutant, this is a control. `patient` gives it more time. Throws a `WorkerError`. */
  run(trial: Trial, mutant?: Mutant, patient?: boolean): Promise<TrialResult>;
  /** Runs a whole unit with several mutants in place at once. Any trouble counts as a failure. */
  passesWithAll(unit: Profile, mutants: Mutant[]): Promise<boolean>;
  /** The next run will be the first of a new process. */
  renew(): Promise<void>;
}

/** The worker failed or is in doubt, so the run says nothing of the mutant. */
export class WorkerError extends Error {}

export interface ExecutorSetup {
  texts: Pick<Texts, "guarded" | "mutated" | "withAll">;
  /** Ids of the tests whose failure does not count just now. */
  ignored(): string[];
  /** As in `RunRequest`. */
  compare?: boolean;
  /** The user's limit for a run with a mutant, in seconds. */
  execTimeout?: number;
  log: Log;
  onResult(trial: Trial, result: UnitResult): void;
}

/** A unit's first run in a process also loads its dependencies, and may have to wait for the process. */
const firstRunMs = 1000;

/** A mutant may turn a wait into a poll. Skipping that takes about this share of its time. */
const pollingShare = 1 / 20;

const patientMs = (usual: number): number => 8 * usual + 10_000;

function limitMs(unit: Profile, worker: Worker, patient: boolean): number {
  const busy = worker.ran.has(unit.id) ? unit.ms : Math.max(unit.ms, unit.firstMs) + firstRunMs;
  const usual = busy + pollingShare * (unit.skippedMs ?? 0);
  return patient ? patientMs(usual) : 3 * usual + 2000;
}

function requestFor(unit: Profile, setup: ExecutorSetup, userLimitMs?: number): Omit<RunRequest, "changed"> {
  const { id, limits, skipIdle, ms, skippedMs = 0 } = unit;
  // A wait that is skipped would still have made a plain run overstay its limit.
  const skipMs = userLimitMs ?? patientMs(ms + skippedMs);
  // Timers fire at most once in a millisecond, so this many are a poll that has long outlasted the whole unit.
  const skips = userLimitMs ?? ms + skippedMs + patientMs(0);
  return {
    unit: id,
    ignore: setup.ignored(),
    limits: skipIdle ? { ...limits, skipMs, skips } : limits,
    skipIdle,
  };
}

function failureOf({ reply, earlyEnd }: UnitResult): TrialFailure | undefined {
  if (earlyEnd) {
    const { cause, message } = earlyEnd;
    if (cause === "error") throw new WorkerError(message);
    return { cause, message };
  }
  const [first] = reply.failures;
  if (reply.endless) return { cause: "endless", message: reply.endless, test: first?.test };
  return first && { ...first, cause: "failed" };
}

export function createExecutor(worker: Worker, setup: ExecutorSetup): Executor {
  const { texts, compare, execTimeout, log } = setup;
  return {
    generation: worker.generation,
    isBloated: worker.isBloated,
    renew: async () => void worker.renew(),
    async passesWithAll(unit, mutants) {
      const isFresh = worker.ran.size === 0;
      const { ms, reply } = await worker.run(
        { all: texts.withAll(mutants), hasSeveral: true },
        requestFor(unit, setup),
        limitMs(unit, worker, isFresh),
      );
      const passes = reply?.failures.length === 0 && !reply.endless && !reply.doubt;
      log.debug(
        `${plural(mutants.length, "survivor")} ${unit.id}${isFresh ? " fresh" : ""} ${ms.toFixed(1)} ms: ${passes ? "passed" : "failed"}`,
      );
      return passes;
    },
    async run(trial, mutant, patient = !mutant) {
      const { unit, select, exact } = trial;
      const [fresh, generation] = [worker.ran.size === 0, worker.generation()];
      const userLimitMs = mutant && execTimeout ? execTimeout * 1000 : undefined;
      const result = await worker.run(
        { all: texts.guarded, mutant: mutant && { ...mutant, bytes: texts.mutated(mutant, exact) } },
        { ...requestFor(unit, setup, userLimitMs), select, compare },
        userLimitMs ?? limitMs(unit, worker, patient),
      );
      setup.onResult(trial, result);
      const failure = failureOf(result);
      if (mutant && !failure && result.reply?.doubt) throw new WorkerError(result.reply.doubt);
      const { inputs, files, retained } = result.reply ?? {};
      log.debug(
        `${mutant?.checksum ?? "control"} ${unit.id} [${select?.length ?? "all"}]${fresh ? " fresh" : ""} ` +
          `${result.ms.toFixed(1)} ms: ${failure?.cause ?? "passed"}${failure?.raced ? " in a race" : ""}${retained ? ` on ${retained} state` : ""}`,
      );
      return { trial, failure, fresh, generation, inputs, files, retained };
    },
  };
}
