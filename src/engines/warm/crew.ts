import type { Finding } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import { unlessAborted } from "../../util/abort.ts";
import type { MutantQueue } from "../engine.ts";
import type { Pool } from "../pool.ts";
import { attemptsOn } from "./attempt.ts";
import type { WarmFacts } from "./baseline.ts";
import type { Knowledge } from "./judge.ts";
import { type LaneWork, runLane } from "./lane.ts";
import { indexReach, type ReachIndex } from "./reach.ts";
import type { Texts } from "./texts.ts";
import { trialPlanner } from "./trials.ts";
import type { Worker } from "./worker.ts";

/** Tests mutants on any of the workers, and keeps what they learn together. */
export interface Crew {
  reach: ReachIndex;
  /** Takes no more mutants once `until` has settled. Their findings wait for `test` to be given them. */
  testAhead(worker: Worker, upcoming: MutantQueue, until: Promise<unknown>): Promise<void>;
  test(workers: Worker[], work: Pick<LaneWork, "next" | "report" | "defer">): Promise<void>;
  insideTestsMs(): number;
}

export function createCrew(pool: Pool, texts: Texts, facts: WarmFacts): Crew {
  const { context } = pool;
  const reach = indexReach(facts, texts);
  const knowledge: Knowledge = {
    planner: trialPlanner(),
    flaky: facts.flaky,
    steady: new Set(),
    selections: new Map(),
    tellsDependency: texts.tellsDependency,
  };
  const ahead = new Map<Mutant, Finding>();
  let insideTestsMs = 0;

  const test: Crew["test"] = async (workers, { next, report, defer }) => {
    async function nextUntested(): ReturnType<MutantQueue> {
      for (;;) {
        const mutant = await unlessAborted(context.signal, next());
        const finding = mutant && ahead.get(mutant);
        if (!finding) return mutant;
        report(mutant, finding);
      }
    }
    await pool.all(
      workers.map(async (worker) => {
        const attempts = attemptsOn(worker, texts, facts, context);
        await runLane(worker, attempts, { next: nextUntested, report, defer, reach, knowledge });
        insideTestsMs += attempts.insideTestsMs();
      }),
    );
  };

  return {
    reach,
    test,
    testAhead(worker, upcoming, until) {
      const over = until.then(() => undefined);
      return test([worker], {
        next: () => Promise.race([over, upcoming()]),
        report: (mutant, finding) => ahead.set(mutant, finding),
        defer() {},
      });
    },
    insideTestsMs: () => insideTestsMs,
  };
}
