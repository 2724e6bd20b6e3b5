import { writeMutantsOnly } from "../engines/exec/no-exec.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import type { MutantResult, RunResult, Verdict } from "../model/result.ts";
import type { Source } from "../model/source.ts";
import { inReportOrder } from "../reports/order.ts";
import { portablePaths } from "../sandbox/portable.ts";
import { openScratch } from "../sandbox/run/scratch.ts";
import { openCache } from "../store/cache/cache.ts";
import { saveLastRun } from "../store/last-run.ts";
import { openTypeFilter } from "../typecheck/filter.ts";
import { messageOf } from "../util/errors.ts";
import type { Log } from "../util/log.ts";
import { reachedThrough } from "./changed-tests.ts";
import { decide, type Decided } from "./decide.ts";
import { type Plan, planRun } from "./plan.ts";
import { stagesOf } from "./stages.ts";

interface Hooks {
  log: Log;
  signal?: AbortSignal;
  /** Comes before the first verdict. */
  onStart?(total: number, sources: Source[]): void;
  onVerdict?(result: MutantResult): void;
}

/** The stages of a run, in order. After an abort it cleans up, and rejects with the signal's reason. */
export async function run(options: Options, hooks: Hooks): Promise<RunResult> {
  const plan = await planRun(options, hooks.log);
  const { project, sources, problems, shard } = plan;
  const planned = { root: project.root, sources, problems, shard, packages: project.packages.slice(1) };
  if (options.exec === false) {
    hooks.log.info(
      `${plan.mutants.length} mutants are written to ${writeMutantsOnly(sources, plan.mutants)}`,
    );
    return { ...planned, mutants: [], flakyTests: [], skippedTests: [] };
  }

  const mutants: MutantResult[] = [];
  const { reused, ...tests } = await testMutants(plan, options, hooks, (mutant, verdict) => {
    const each = { ...mutant, ...verdict };
    mutants.push(each);
    hooks.onVerdict?.(each);
  });
  if (reused > 0) hooks.log.info(`${reused} of the verdicts came from the cache.`);
  const result = inReportOrder({ ...planned, ...tests, mutants });
  saveLastRun(result, options);
  return result;
}

async function testMutants(
  { project, since, ignored, ...plan }: Plan,
  options: Options,
  { log, signal = new AbortController().signal, onStart }: Hooks,
  report: (mutant: Mutant, verdict: Verdict) => void,
): Promise<Decided> {
  signal.throwIfAborted();
  const scratch = await openScratch(project, options, log);
  const closers: (() => unknown)[] = [];
  try {
    const sources = new Map(plan.sources.map((source) => [source.file, source]));
    const context = { project, options, scratch, sources, mutants: plan.mutants, log, signal };
    const stages = stagesOf(context);
    const cache = options.cache && !options.exec ? openCache(context) : undefined;
    const types = options.typecheck ? openTypeFilter(project.root, plan.sources, log) : undefined;
    closers.push(
      () => cache?.close(),
      () => types?.close(),
      ...stages.map((stage) => stage.close),
    );

    const reached = since?.supportFiles.length ? await reachedThrough(stages, since.supportFiles) : undefined;
    const mutants = plan.mutants.filter(
      (each) => !reached || reached.has(each) || since?.touched.has(each.checksum),
    );
    onStart?.(mutants.length + ignored.length, plan.sources);
    for (const each of ignored) report(each, each);

    return await decide(stages, {
      mutants,
      cache,
      types,
      report,
      signal,
      portable: portablePaths(project.root, scratch.dir),
    });
  } finally {
    for (const close of closers) {
      await Promise.resolve()
        .then(close)
        .catch((error) => log.debug(`While cleaning up: ${messageOf(error)}`));
    }
    // This one fails only when a project that was mutated in place could not be restored.
    await scratch.close();
  }
}
