import { unlessAborted } from "../../../util/abort.ts";
import type { MutantQueue } from "../../engine.ts";
import type { Pool } from "../../pool.ts";
import type { WarmFacts } from "../baseline/facts.ts";
import { testsChangeState } from "../baseline/profile.ts";
import type { Texts } from "../instrument/texts.ts";
import type { Clock } from "../workers/clock.ts";
import type { UnitResult } from "../workers/result.ts";
import type { Worker } from "../workers/worker.ts";
import { createCosts } from "./costs.ts";
import { createExecutor, type Executor } from "./executor.ts";
import { createKnowledge } from "./knowledge.ts";
import { createPlanner } from "./planner.ts";
import { indexReach, type ReachIndex } from "./reach.ts";
import { createSurvivors } from "./survivors.ts";
import type { Trial } from "./trial.ts";
import { type Work, workerLoop } from "./worker-loop.ts";

/** Tests mutants on any of the workers, and keeps what they learn together. */
export interface Scheduler {
  facts: WarmFacts;
  reach: ReachIndex;
  /** Test ids. It grows during the run. */
  flaky: ReadonlySet<string>;
  test(workers: Worker[], work: Work): Promise<void>;
  insideTestsMs(): number;
}

export function createScheduler(
  { context, all }: Pick<Pool, "context" | "all">,
  texts: Texts,
  facts: WarmFacts,
  clock: Clock,
): Scheduler {
  const { options, log, signal } = context;
  const knowledge = createKnowledge(facts.flaky);
  const costs = createCosts();
  const reach = indexReach(facts, texts);
  const shared = {
    knowledge,
    clock,
    reach,
    planner: createPlanner(costs),
    profiles: facts.profiles,
    survivors: createSurvivors(),
  };
  let insideTestsMs = 0;

  function onResult(trial: Trial, { reply, ms }: UnitResult): void {
    if (!reply) return;
    insideTestsMs += reply.insideTestsMs;
    // A run that fails before its first test would make the unit look cheaper than it is.
    if (reply.testsRun > 0 && trial.unit.mode === "warm") costs.noteOverhead(trial, ms - reply.insideTestsMs);
  }

  const compare = testsChangeState(facts.profiles);
  const ignored = (): string[] => [...knowledge.flaky, ...facts.skipped];
  const executorOn = (worker: Worker): Executor =>
    createExecutor(worker, { texts, ignored, compare, execTimeout: options.execTimeout, log, onResult });

  return {
    facts,
    reach,
    flaky: knowledge.flaky,
    async test(workers, work) {
      const next: MutantQueue = () => unlessAborted(signal, work.next());
      const own = { ...work, next, isAwaited: context.round?.wasUndetected };
      await all(workers.map(executorOn).map((executor) => workerLoop({ ...shared, executor }, own)));
    },
    insideTestsMs: () => insideTestsMs,
  };
}
