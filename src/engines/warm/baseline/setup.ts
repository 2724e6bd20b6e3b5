import type { Suite } from "../../../model/suite.ts";
import type { Log } from "../../../util/log.ts";
import type { Pool } from "../../pool.ts";
import type { PlainRun } from "../../swap/step.ts";
import type { Texts } from "../instrument/texts.ts";
import type { Clock } from "../workers/clock.ts";
import type { Worker } from "../workers/worker.ts";

/** All that the baseline uses of the world outside. It starts no process and reads no clock by itself. */
export interface BaselineSetup {
  suite: Suite;
  workers: [Worker, ...Worker[]];
  texts: Pick<Texts, "probed" | "guarded" | "fileOf">;
  /** Runs the project's own test command once, without any mutant. */
  runPlain(): Promise<PlainRun>;
  /**
   * `together` runs the plain run beside the workers. With one core to use, `start-first` starts the worker, so that
   * a refusal costs no plain run, and leaves it idle until that run ends. `plain-first` is for a shared sandbox.
   */
  order: "together" | "start-first" | "plain-first";
  skipFailingTests: boolean;
  all: Pool["all"];
  clock: Clock;
  log: Log;
  onProgress?(done: number, total: number): void;
}

export async function stopWorkers({ all }: BaselineSetup, workers: Worker[]): Promise<void> {
  await all(workers.map((worker) => worker.stop()));
}
