import type { Mutant } from "../../model/mutant.ts";
import type { EngineContext } from "../engine.ts";
import type { WarmFacts } from "./baseline.ts";
import type { Texts } from "./texts.ts";
import type { Trial } from "./trials.ts";
import type { Worker } from "./worker.ts";

export interface Detection {
  status: "killed" | "timeout";
  reason: string;
  test?: string;
  /** `clock` and `crash` may be the machine's doing or an earlier mutant's, and not this one's. */
  cause: "failure" | "endless" | "clock" | "crash";
}

export interface Attempt {
  detection?: Detection;
  /** Whether nothing had run in the process before. */
  fresh: boolean;
  /** Which of the worker's processes it ran in. */
  generation: number;
  inputs?: string[];
}

/** The worker failed or is in doubt, so the run says nothing of the mutant. */
export class WorkerError extends Error {}

export interface Attempts {
  /** Without a mutant, this is a control. `patient` gives it more time. */
  run(trial: Trial, mutant?: Mutant, patient?: boolean): Promise<Attempt>;
  insideTestsMs(): number;
}

function limitMs({ unit }: Trial, worker: Worker, patient: boolean): number {
  const usual = worker.ran.has(unit.id) ? unit.ms : Math.max(unit.ms, unit.firstMs) + 1000;
  return patient ? 8 * usual + 10_000 : 3 * usual + 2000;
}

export function attemptsOn(
  worker: Worker,
  texts: Texts,
  { flaky, skipped }: WarmFacts,
  { options, log }: EngineContext,
): Attempts {
  let insideTestsMs = 0;
  return {
    insideTestsMs: () => insideTestsMs,
    async run(trial, mutant, patient = !mutant) {
      const { unit, select, exact } = trial;
      const [fresh, generation] = [worker.ran.size === 0, worker.generation()];
      const view = {
        all: texts.guarded,
        mutant: mutant && { file: mutant.file, bytes: texts.mutated(mutant, exact) },
      };
      const request = { unit: unit.id, select, ignore: [...flaky, ...skipped], limits: unit.limits };
      const limit =
        mutant && options.execTimeout ? options.execTimeout * 1000 : limitMs(trial, worker, patient);
      const started = performance.now();
      const outcome = await worker.run(view, request, limit);
      const attempt: Attempt = { fresh, generation };

      if ("ended" in outcome) {
        const { ended, message: reason } = outcome;
        if (ended === "error") throw new WorkerError(reason);
        attempt.detection = {
          status: ended === "died" ? "killed" : "timeout",
          reason,
          cause: ended === "time" ? "clock" : "crash",
        };
      } else {
        const [failure] = outcome.failures;
        insideTestsMs += outcome.insideTestsMs;
        attempt.inputs = outcome.inputs;
        if (outcome.testsRun > 0 && unit.mode === "warm") {
          const overheadMs = performance.now() - started - outcome.insideTestsMs;
          unit.overheadMs = Math.min(unit.overheadMs, overheadMs);
          if (!select) unit.wholeOverheadMs = Math.min(unit.wholeOverheadMs, overheadMs);
        }
        if (outcome.endless)
          attempt.detection = {
            status: "timeout",
            reason: outcome.endless,
            test: failure?.test,
            cause: "endless",
          };
        else if (failure)
          attempt.detection = {
            status: "killed",
            reason: failure.message,
            test: failure.test,
            cause: "failure",
          };
        else if (mutant && outcome.doubt) throw new WorkerError(outcome.doubt);
      }
      log.debug(
        `${mutant?.checksum ?? "control"} ${unit.id} [${select?.length ?? "all"}]${fresh ? " fresh" : ""} ` +
          `${(performance.now() - started).toFixed(1)} ms: ${attempt.detection?.cause ?? "passed"}`,
      );
      return attempt;
    },
  };
}
