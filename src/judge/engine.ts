import type { Engine, EngineContext } from "../executors/engine.ts";
import { openPool, type Pool, workerCount } from "../executors/pool.ts";
import { namesAny } from "../executors/services.ts";
import type { Undetected } from "../executors/swap/groups.ts";
import { runPlain } from "../executors/swap/step.ts";
import { systemClock } from "../executors/warm/clock.ts";
import type { WorkerSetup } from "../executors/warm/life.ts";
import { createWorkers, type Worker } from "../executors/warm/worker.ts";
import { inertImports } from "../instrument/inert-modules.ts";
import { prepareTexts, type Texts } from "../instrument/texts.ts";
import type { Suite } from "../model/suite.ts";
import { descriptorOf } from "../runners/index.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { type WarmBaseline, warmBaseline } from "./baseline/baseline.ts";
import { jobOf } from "./baseline/job.ts";
import { restorer, unitsToSave } from "./baseline/saved-profiles.ts";
import type { BaselineSetup } from "./baseline/setup.ts";
import { type Deferred, type KnownWarm, testDeferred, testWithBuilds } from "./deferred.ts";
import { explainBaseline, explainServices, publicBaseline } from "./describe.ts";
import { findEarlyKills } from "./early-kills.ts";
import { createLab } from "./lab.ts";
import { holdingUndetected, onOneBuild } from "./one-build.ts";
import { createScheduler, type Scheduler, type Work } from "./schedule/scheduler.ts";

export { WarmUnavailable } from "./baseline/warm-up.ts";

function baselineSetup(
  pool: Pool,
  suite: Suite,
  texts: Texts,
  sandboxes: Map<Worker, Sandbox>,
): BaselineSetup {
  const { options, log, onBaselineProgress, onTracedRun, savedUnits, round, mutants } = pool.context;
  return {
    suite,
    workers: [...sandboxes.keys()] as BaselineSetup["workers"],
    texts,
    runPlain: async () => runPlain(pool.context, suite, await pool.sandbox(0)),
    job: jobOf(pool.context, suite, [...texts.instrumented.keys()]),
    firstTests: pool.context.firstTests,
    restore: savedUnits && restorer(savedUnits, texts),
    onUntraceable: (worker) => onTracedRun?.(sandboxes.get(worker)?.processes() ?? []),
    skipFailingTests: options.skipFailingTests,
    realTime: options.realTime,
    reset: options.reset,
    names: (pattern, files) =>
      pattern.test(JSON.stringify(suite)) || namesAny(pattern, [...sandboxes.values()][0]!.root, files),
    all: pool.all,
    clock: systemClock,
    log,
    onProgress: onBaselineProgress,
    afterStart:
      round &&
      ((started) =>
        findEarlyKills({ round, mutants, texts, skipIdle: !options.realTime, clock: systemClock }, started)),
  };
}

async function stop(workers: Worker[]): Promise<void> {
  // Each must come to its teardown, whatever becomes of the others.
  const stopping = workers.map((worker) => worker.stop());
  await Promise.allSettled(stopping);
  await Promise.all(stopping);
}

/** Keeps the test framework alive, and forks each mutant's run from one without any mutant. */
export function warmEngine(outer: EngineContext, setup: WorkerSetup): Engine {
  const { suite } = setup;
  const pool = openPool(outer);
  const { context } = pool;
  const { oneBuild } = context;
  const texts =
    oneBuild?.texts ??
    prepareTexts(context.sources, context.mutants, {
      outlines: !!context.savedUnits,
      inertImports: inertImports(context.project.root),
    });
  let workers: Worker[] = [];
  const memo: KnownWarm["memo"] = {};
  let ready: { baseline: WarmBaseline; scheduler: Scheduler } | undefined;

  return {
    async baseline() {
      const sandboxes = await pool.all(
        Array.from({ length: workerCount(context) }, (_, index) => pool.sandbox(index)),
      );
      workers = createWorkers(context, setup, sandboxes);
      const placed = new Map(workers.map((worker, index) => [worker, sandboxes[index]!]));
      const baseline = await warmBaseline(baselineSetup(pool, suite, texts, placed));
      const { facts } = baseline;
      explainBaseline(context.log, facts, workers.length, context.sources.keys());
      explainServices(context, facts, workers.length);
      const scheduler = createScheduler(pool, texts, facts, setup.mayFork);
      ready = { baseline, scheduler };
      return {
        ...publicBaseline(scheduler),
        unitsToSave: () => (context.savedUnits ? unitsToSave(facts, texts) : []),
      };
    },
    async test(next, report) {
      if (!ready) throw new Error("The baseline must run before any mutant.");
      const { baseline, scheduler } = ready;
      const active = baseline.facts.serial ? workers.slice(0, 1) : workers;
      await stop(workers.slice(active.length));
      const builds =
        descriptorOf(suite.runner)?.warm?.builds ||
        baseline.facts.profiles.some(({ coverage }) => coverage.waivesTypeErrors);
      const deferred: Deferred[] = [];
      const undetected: Undetected = new Map();
      const work: Work = {
        next,
        report,
        defer(mutant, why, passed) {
          context.log.verbose(`${mutant.checksum} cannot be tested warm: ${why}`);
          deferred.push({ mutant, why, passed });
        },
      };
      const held = holdingUndetected(work, (file) => builds || !!oneBuild?.sources.has(file), undetected);
      await scheduler.test(active, oneBuild ? onOneBuild(oneBuild, held, scheduler.reach) : held);
      context.log.verbose(`Time inside tests: ${Math.round(scheduler.insideTestsMs())} ms`);
      if (deferred.length + undetected.size === 0) return;
      await stop(workers);
      const known = { ...baseline, texts, flaky: scheduler.flaky.size > 0, workers: active.length, memo };
      if (oneBuild || builds)
        await testWithBuilds(pool, oneBuild?.whole ?? suite, known, { deferred, undetected }, report);
      else await testDeferred(pool, suite, known, deferred, report);
    },
    lab() {
      if (!ready) throw new Error("The baseline must run before any mutant.");
      const active = ready.baseline.facts.serial ? workers.slice(0, 1) : workers;
      return createLab(pool, active, texts, ready.scheduler, setup.mayFork);
    },

    async close() {
      await pool.close();
      await stop(workers);
    },
  };
}
