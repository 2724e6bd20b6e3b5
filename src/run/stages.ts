import type { Cache } from "../cache/cache.ts";
import { execEngine } from "../executors/exec/engine.ts";
import type { SavedUnits } from "../model/baseline.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Suite } from "../model/suite.ts";
import { findSuites } from "../suites/suites.ts";
import { addTo } from "../util/collections.ts";
import type { BaselineContext, ReadyEngine } from "./baseline/context.ts";
import { observeRuns } from "./baseline/observe.ts";
import { runBaseline } from "./baseline/run-baseline.ts";

/** One suite, and the mutants that it has a say on. */
export interface Stage {
  /** Undefined for the user's exec step. */
  suite?: Suite;
  mutants: Mutant[];
  /**
   * Starts its engine and runs the baseline, unless that has happened since the last `close`.
   * `toTest` are the mutants that the engine may be given, when those are fewer than all.
   */
  open(toTest?: Mutant[], savedUnits?: SavedUnits): Promise<ReadyEngine>;
  close(): Promise<void>;
}

type Start = (context: BaselineContext) => Promise<ReadyEngine>;

function stageOf(context: BaselineContext, mutants: Mutant[], suite: Suite | undefined, start: Start): Stage {
  let opened: Promise<ReadyEngine> | undefined;
  return {
    suite,
    mutants,
    open: (toTest = mutants, savedUnits) =>
      (opened ??= start({ ...context, mutants, toTest: toTest.length, savedUnits })),
    async close() {
      // An engine whose baseline fails closes itself.
      const ready = await opened?.catch(() => undefined);
      opened = undefined;
      await ready?.engine.close();
    },
  };
}

export function suiteStage(
  context: BaselineContext,
  suite: Suite,
  mutants: Mutant[],
  baseline: typeof runBaseline = runBaseline,
): Stage {
  return stageOf(context, mutants, suite, (own) => baseline(own, suite));
}

function execStage(context: BaselineContext, command: string): Stage {
  return stageOf(context, [...context.mutants], undefined, async (own) => {
    const engine = execEngine(own, command);
    return { engine, baseline: await engine.baseline() };
  });
}

/** A mutant meets its own package's tests first, where the order of the packages allows. */
export function stagesOf(context: BaselineContext): Stage[] {
  const { project, options, log } = context;
  if (options.exec) return [execStage(context, options.exec)];
  const suitesOf = findSuites(project, options, log);
  const bySuite = new Map<Suite, Mutant[]>();
  for (const mutant of context.mutants) {
    for (const suite of suitesOf(mutant.file)) addTo(bySuite, suite, mutant);
  }
  return Array.from(bySuite, ([suite, mutants]) => suiteStage(context, suite, mutants));
}

/** Replaces each stage whose command does not show its runners with the test runs that it is seen to start. */
export async function withObservedRuns(
  context: BaselineContext,
  stages: Stage[],
  isSettled: (stage: Stage) => boolean,
  cache?: Cache,
): Promise<Stage[]> {
  const all: Stage[] = [];
  for (const stage of stages) {
    const { suite, mutants } = stage;
    if (suite?.isOpaque && !context.options.inPlace && !isSettled(stage)) {
      const observed = await observeRuns({ ...context, mutants }, suite);
      const partsOf = new Map<Mutant, Suite[]>();
      for (const [part, reached] of observed) for (const mutant of reached) addTo(partsOf, mutant, part);
      const known = cache?.suite(suite);
      for (const [mutant, parts] of partsOf) known?.consistsOf(mutant, parts);
      all.push(...Array.from(observed, ([each, reached]) => suiteStage(context, each, reached)));
    } else {
      all.push(stage);
    }
  }
  return all;
}
