import { type Cache, openCache } from "../cache/cache.ts";
import { type Watch, watchScratch } from "../cache/watch.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import { projectFiles } from "../mutants/targets/files.ts";
import { openTypeFilter } from "../mutants/types/filter.ts";
import type { Neighbour } from "../sandbox/layout.ts";
import { portablePaths } from "../sandbox/portable.ts";
import { NeedsNeighbours } from "../sandbox/run/neighbours.ts";
import { openScratch } from "../sandbox/run/scratch.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { unlessAborted } from "../util/abort.ts";
import { isBaselineError, messageOf } from "../util/errors.ts";
import { type Log, withoutRepeats } from "../util/log.ts";
import { pathFrom } from "../util/paths.ts";
import { type BaselineContext, baselineContext } from "./baseline/context.ts";
import { undoPreparations } from "./baseline/prepare.ts";
import type { Hooks } from "./hooks.ts";
import type { Kept } from "./kept.ts";
import { remembering, type Remembering } from "./lost-kills/remember.ts";
import type { Plan } from "./plan.ts";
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
    (memory = options.tests.length > 0 || hooks.kept ? undefined : remembering(past, plan.project.root));
  const neighbours: Neighbour[] = [];
  for (;;) {
    try {
      // The cache sees only those files of a neighbouring folder that Node reads, and a bundler may load others.
      const cache = options.cache && neighbours.every(({ as }) => as === "home");
      await inSandboxes(plan, { ...options, cache }, hooks, neighbours, (context, watch) =>
        testOpenMutants(plan, context, { tally, watch, kept: hooks.kept, limit, remember }),
      );
      return tally.result();
    } catch (error) {
      if (limit?.signal.aborted && error === limit.signal.reason) {
        tally.begin(plan.mutants, []);
        tally.release(new Map());
        return tally.result();
      }
      if (!(error instanceof NeedsNeighbours)) throw error;
      const names = error.neighbours
        .map(({ path, as }) => (as === "home" ? path : pathFrom(plan.project.root, path)))
        .join(", ");
      hooks.log.info(`The tests use ${names}, so they start again in a copy that includes it.`);
      neighbours.push(...error.neighbours);
    }
  }
}

/** Makes the run's temporary folder, and removes it with all its processes however `work` ends. */
async function inSandboxes(
  { project, mutants, ...plan }: Plan,
  options: Options,
  hooks: Hooks,
  neighbours: Neighbour[],
  work: (context: BaselineContext, watch?: Watch) => Promise<void>,
): Promise<void> {
  const { log, kept } = hooks;
  hooks.signal?.throwIfAborted();
  const sources = new Map(plan.sources.map((source) => [source.file, source]));
  const scratch = await (kept?.openScratch ?? openScratch)(project, options, log, {
    sources,
    listed: projectFiles(project.root),
    neighbours,
  });
  const signal = AbortSignal.any([scratch.escaped, ...(hooks.signal ? [hooks.signal] : [])]);
  try {
    const watch =
      options.cache && !options.exec
        ? (kept?.watchScratch ?? watchScratch)(scratch, project.root)
        : undefined;
    const watched = watch?.scratch ?? scratch;
    const made = new Map<number, Sandbox>();
    // Making a sandbox can take long, and closing the scratch folder is what stops that.
    const sandbox = async (index: number): Promise<Sandbox> =>
      made.get(index) ?? made.set(index, await unlessAborted(signal, watched.sandbox(index))).get(index)!;
    await work(
      baselineContext(
        {
          project,
          options,

          scratch: { ...watched, sandbox },
          sources,
          mutants,
          log,
          signal,
          round: kept?.round,
          isUrgent: plan.since && (({ checksum }) => plan.since?.touched.has(checksum) ?? false),
          onForecast: hooks.onForecast,
        },
        hooks.onBaseline,
      ),
      watch,
    );
  } catch (error) {
    throw isBaselineError(error) ? scratch.causeOf(error) : error;
  } finally {
    // This fails only when a project that was mutated in place could not be restored.
    await scratch.close();
  }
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

async function closeAll(things: ({ close(): unknown } | undefined)[], log: Log): Promise<void> {
  for (const thing of things) {
    try {
      await thing?.close();
    } catch (error) {
      log.debug(`While cleaning up: ${messageOf(error)}`);
    }
  }
}
