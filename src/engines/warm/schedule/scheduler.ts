import type { TestedVerdict } from "../../../model/baseline.ts";
import type { Mutant } from "../../../model/mutant.ts";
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
import { editedTestsFirst } from "./edited-tests.ts";
import { createExecutor, type Executor, WorkerError } from "./executor.ts";
import { createKnowledge } from "./knowledge.ts";
import { createPlanner } from "./planner.ts";
import { indexReach, type ReachIndex } from "./reach.ts";
import type { Trial } from "./trial.ts";
import { type Work, workerLoop } from "./worker-loop.ts";

/** Tests mutants on any of the workers, and keeps what they learn together. */
export interface Scheduler {
  facts: WarmFacts;
  reach: ReachIndex;
  /** Test ids. It grows during the run. */
  flaky: ReadonlySet<string>;
  /** Takes mutants until the plain run ends. Their verdicts wait for `test` to be given the same mutants. */
  testAhead(worker: Worker, upcoming: MutantQueue, plainRun: Promise<{ passed: boolean }>): Promise<void>;
  test(workers: Worker[], work: Work): Promise<void>;
  insideTestsMs(): number;
}

/** Refuses to run anything once `isOver`, so that a worker loop ends without finishing its mutants. */
function cutShort(executor: Executor, isOver: () => boolean): Executor {
  return {
    ...executor,
    run: (...args) => (isOver() ? Promise.reject(new WorkerError()) : executor.run(...args)),
  };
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
  };
  const ahead = new Map<Mutant, TestedVerdict>();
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

  async function runLoops(executors: Executor[], work: Work): Promise<void> {
    async function nextUntested(): ReturnType<MutantQueue> {
      for (;;) {
        const mutant = await unlessAborted(signal, work.next());
        const verdict = mutant && ahead.get(mutant);
        if (!verdict) return mutant;
        work.report(mutant, verdict);
      }
    }
    const own = { ...work, next: nextUntested };
    const workOn = context.round ? editedTestsFirst(shared, context.round, own) : () => own;
    await all(executors.map((executor) => workerLoop({ ...shared, executor }, workOn(executor))));
  }

  return {
    facts,
    reach,
    flaky: knowledge.flaky,
    test: (workers, work) => runLoops(workers.map(executorOn), work),
    testAhead(worker, upcoming, plainRun) {
      let isRed = false;
      const over = plainRun.then(({ passed }) => void (isRed = !passed));
      return runLoops([cutShort(executorOn(worker), () => isRed)], {
        next: () => Promise.race([over, upcoming()]),
        report: (mutant, verdict) => ahead.set(mutant, verdict),
        defer() {},
      });
    },
    insideTestsMs: () => insideTestsMs,
  };
}
