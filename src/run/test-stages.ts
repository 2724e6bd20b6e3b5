// Takes the mutants through all the stages. Small suites spend most of their time on starting, so they run side by side.
import { plural } from "../util/text.ts";
import type { BaselineContext } from "./baseline/context.ts";
import { baselineInCompany, leaseSandboxes, NeedsToRunAlone } from "./sharing/company.ts";
import { nextStart, type Running } from "./sharing/turns.ts";
import { type Stage, suiteStage } from "./stages.ts";
import { type Testing, testStage } from "./test-stage.ts";

/** Nothing shows what tests on swap use, and a preparation changes every sandbox. */
const mayRunInCompany = ({ suite }: Stage): boolean => !!suite && !suite.swapReason && !suite.preparation;

export async function testStages(context: BaselineContext, stages: Stage[], testing: Testing): Promise<void> {
  const { options, log } = context;
  const failed = new AbortController();
  const signal = AbortSignal.any([context.signal, failed.signal]);
  const waiting = new Set(stages);
  const running = new Map<Promise<void>, Running>();
  const taken = new Set<number>();
  let isSharing = !options.inPlace && options.engine !== "swap";

  async function testAndClose(stage: Stage): Promise<void> {
    try {
      await testStage(stage, testing);
    } finally {
      await stage.close();
    }
  }

  async function test(stage: Stage, workers: number): Promise<void> {
    const { suite, mutants } = stage;
    if (!suite || workers === options.concurrency) return testAndClose(stage);
    log.verbose(`The suite in ${suite.dir} runs beside others, with ${plural(workers, "worker")}.`);
    const { scratch, end } = leaseSandboxes(context.scratch, taken);
    const own = { ...context, scratch, signal, options: { ...options, concurrency: workers } };
    try {
      await testAndClose(suiteStage(own, suite, mutants, baselineInCompany));
    } catch (error) {
      if (!(error instanceof NeedsToRunAlone)) throw error;
      log.verbose(`The suite in ${suite.dir} starts again alone, because ${error.message}.`);
      waiting.add(stage);
      // The packages of a workspace tend to be alike, and each try costs a baseline.
      isSharing = false;
    }
    await end();
  }

  while (waiting.size + running.size > 0 && !failed.signal.aborted) {
    const turns = stages
      .filter((stage) => waiting.has(stage))
      .map((stage) => ({
        stage,
        mutants: new Set(stage.mutants.filter((mutant) => testing.tally.open.has(mutant))),
        mayShare: isSharing && mayRunInCompany(stage),
      }));
    const start = nextStart(turns, [...running.values()], options.concurrency);
    if (!start) {
      await Promise.race(running.keys());
      continue;
    }
    const { turn, workers } = start;
    waiting.delete(turn.stage);
    const ended: Promise<void> = test(turn.stage, workers)
      .catch((error: unknown) => failed.abort(error))
      .finally(() => running.delete(ended));
    running.set(ended, { ...turn, workers });
  }
  await Promise.all(running.keys());
  failed.signal.throwIfAborted();
}
