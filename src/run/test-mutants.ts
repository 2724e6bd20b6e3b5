import { type Cache, openCache } from "../cache/cache.ts";
import type { Watch } from "../cache/watch.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import { openTypeFilter } from "../mutants/types/filter.ts";
import { portablePaths } from "../sandbox/portable.ts";
import { withoutRepeats } from "../util/log.ts";
import type { BaselineContext } from "./baseline/context.ts";
import { undoPreparations } from "./baseline/prepare.ts";
import { closeAll, inCopies } from "./copies.ts";
import type { Hooks } from "./hooks.ts";
import type { Kept } from "./kept.ts";
import type { Plan } from "./plan.ts";
import { remembering, type Remembering } from "./remember-kills.ts";
import { type Stage, stagesOf, withObservedRuns } from "./stages.ts";
import { createTally, type Tallied, type Tally } from "./tally.ts";
import { isSettledByCache, type Testing, settleUntested } from "./test-stage.ts";
import { testStages } from "./test-stages.ts";
import { testInWaves } from "./test-waves.ts";
import type { TimeLimit } from "./time-limit.ts";
import { screenTypes } from "./type-errors.ts";
import { verify } from "./verify.ts";

/** Gives every mutant of the plan its verdict, or as many as it can in their order before the signal of the limit. */
export async function testMutants(
  plan: Plan,
  options: Options,
  given: Hooks,
  limit?: TimeLimit,
): Promise<Tallied> {
  const hooks = { ...given, log: withoutRepeats(given.log) };
  let memory: Remembering | undefined;
  const tally = createTally(
    plan,
    { ...hooks, onVerdict: (result) => (memory?.onVerdict(result), hooks.onVerdict?.(result)) },
    options.verify || 0,
  );
  // What only some of the tests miss, the others may catch.
  const remember = ({ past }: Cache): Remembering | undefined =>
    (memory = options.tests.length > 0 || hooks.kept ? undefined : remembering(past, plan));
  try {
    await inCopies(plan, options, hooks, (context, watch) =>
      testOpenMutants(plan, context, { tally, watch, kept: hooks.kept, limit, remember }),
    );
  } catch (error) {
    if (!limit?.signal.aborted || error !== limit.signal.reason) throw error;
    tally.begin(plan.mutants, []);
    tally.release(new Map());
  }
  return tally.result();
}

interface Try {
  tally: Tally;
  watch?: Watch;
  kept?: Kept;
  limit?: TimeLimit;
  remember(cache: Cache): Remembering | undefined;
}

async function testOpenMutants(
  plan: Plan,
  context: BaselineContext,
  { tally, watch, kept, limit, remember }: Try,
): Promise<void> {
  const { project, options, scratch, log } = context;
  let stages = stagesOf(context);
  const cache = watch && openCache({ ...context, base: plan.since?.base }, watch);
  const types = options.typecheck
    ? (kept?.openTypeFilter ?? openTypeFilter)(project.root, plan.sources, log)
    : undefined;
  try {
    // Verifying needs a script's test runs themselves, and not only their verdicts.
    const isSettled = (stage: Stage): boolean => !options.verify && isSettledByCache(stage, cache, !!types);
    stages = await withObservedRuns(context, stages, isSettled, cache);
    const mutants = tally.begin(plan.mutants, stages);
    const memory = cache && remember(cache);
    const testingOf = (some: Mutant[]): Testing => ({
      tally,
      cache,
      memory,
      // A session must have the checker's own answers, to know which of them outlast a saved test.
      types: kept
        ? screenTypes(kept.round.inOrder(some), types, undefined, context)
        : screenTypes(some, types, cache, context),
      inOrder: kept?.round.inOrder,
      warmsUp: kept?.warmsUp,
      portable: portablePaths(project.root, scratch.dir),
      throwIfEscaped: scratch.throwIfEscaped,
      takeStops: scratch.takeStops,
    });
    if (limit) await testInWaves(stages, mutants, testingOf, limit);
    const testing = testingOf(limit ? [] : mutants);
    if (!limit) await testStages(context, stages, testing);
    await settleUntested(testing);
    if (options.verify) await verify(context, stages, testing);
  } finally {
    await closeAll([cache, types, ...stages, { close: () => undoPreparations(context) }], log);
  }
}
