import type { Pool } from "../../executors/pool.ts";
import type { PlainRun } from "../../executors/swap/step.ts";
import type { Clock } from "../../executors/warm/clock.ts";
import type { Worker } from "../../executors/warm/worker.ts";
import type { Texts } from "../../instrument/texts.ts";
import type { Suite } from "../../model/suite.ts";
import type { RelatedRequest } from "../../runtime/core/protocol.ts";
import type { Log } from "../../util/log.ts";
import type { Restored } from "./saved-profiles.ts";
import type { Started } from "./warm-up.ts";

/** All that the baseline uses of the world outside. It starts no process and reads no clock by itself. */
export interface BaselineSetup {
  suite: Suite;
  workers: [Worker, ...Worker[]];
  texts: Pick<Texts, "instrumented" | "originals">;
  /** Runs the project's own test command once, without any mutant. No worker may be running. */
  runPlain(): Promise<PlainRun>;
  /** What the test files must be able to reach. Without it, the baseline is full: a plain run, and then every unit. */
  job?: Omit<RelatedRequest, "units">;
  /** As in `EngineContext`. */
  firstTests?: string[];
  /** Gives what the cache knows of a unit, if that makes a run needless. */
  restore?(id: string): Restored | undefined;
  /** Called after a run that may have started processes. */
  onUntraceable?(worker: Worker): void;
  skipFailingTests: boolean;
  realTime: boolean;
  reset?: string;
  /** Whether the test command, or one of these project files, has such a word. */
  names(pattern: RegExp, files: string[]): boolean;
  all: Pool["all"];
  clock: Clock;
  log: Log;
  /** May run tests on the workers before the survey does. */
  afterStart?(started: Started): Promise<void>;
  onProgress?(done: number, total: number): void;
}

export async function stopWorkers({ all }: BaselineSetup, workers: Worker[]): Promise<void> {
  await all(workers.map((worker) => worker.stop()));
}
