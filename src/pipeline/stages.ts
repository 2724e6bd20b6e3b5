import { findSuites } from "../detect/suites.ts";
import type { Engine, EngineContext, MutantQueue } from "../engines/engine.ts";
import { execEngine } from "../engines/exec/engine.ts";
import type { Baseline } from "../model/baseline.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Suite } from "../model/suite.ts";
import { addTo } from "../util/collections.ts";
import { chooseEngine } from "./choose-engine.ts";

/** One set of tests, and the mutants that it has a say on. A workspace has one for each package with tests. */
export interface Stage {
  /** Undefined for the user's exec step. */
  suite?: Suite;
  mutants: Mutant[];
  /** Starts its engine and runs the baseline, unless that has happened since the last `close`. */
  open(upcoming?: MutantQueue): Promise<{ engine: Engine; baseline: Baseline }>;
  close(): Promise<void>;
}

function stage(suite: Suite | undefined, create: (mutants: Mutant[]) => Engine, mutants: Mutant[]): Stage {
  let engine: Engine | undefined;
  let opened: ReturnType<Stage["open"]> | undefined;
  return {
    suite,
    mutants,
    open(upcoming) {
      const current = (engine ??= create(mutants));
      return (opened ??= current.baseline(upcoming).then((baseline) => ({ engine: current, baseline })));
    },
    async close() {
      const closing = engine;
      engine = opened = undefined;
      await closing?.close();
    },
  };
}

/** A mutant meets its own package's tests first, where the order of the packages allows. */
export function stagesOf(context: EngineContext): Stage[] {
  const { project, options, log } = context;
  const { exec } = options;
  if (exec)
    return [stage(undefined, (mutants) => execEngine({ ...context, mutants }, exec), [...context.mutants])];

  const suitesOf = findSuites(project, options, log);
  const bySuite = new Map<Suite, Mutant[]>();
  for (const mutant of context.mutants) {
    for (const suite of suitesOf(mutant.file)) addTo(bySuite, suite, mutant);
  }
  return [...bySuite].map(([suite, all]) =>
    stage(suite, (mutants) => chooseEngine({ ...context, mutants }, suite), all),
  );
}
