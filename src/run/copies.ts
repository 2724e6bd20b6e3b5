import { type Watch, watchScratch } from "../cache/watch.ts";
import type { Options } from "../model/options.ts";
import { projectFiles } from "../mutants/targets/files.ts";
import type { Neighbour } from "../sandbox/layout.ts";
import { NeedsNeighbours } from "../sandbox/run/neighbours.ts";
import { openScratch } from "../sandbox/run/scratch.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { unlessAborted } from "../util/abort.ts";
import { isBaselineError, messageOf } from "../util/errors.ts";
import type { Log } from "../util/log.ts";
import { pathFrom } from "../util/paths.ts";
import { type BaselineContext, baselineContext } from "./baseline/context.ts";
import type { Hooks } from "./hooks.ts";
import type { Plan } from "./plan.ts";
type Work = (context: BaselineContext, watch?: Watch) => Promise<void>;

/** Does the work in copies of the project. It starts again when the tests turn out to use a neighbouring folder. */
export async function inCopies(plan: Plan, options: Options, hooks: Hooks, work: Work): Promise<void> {
  const neighbours: Neighbour[] = [];
  for (;;) {
    try {
      // The cache sees only those files of a neighbouring folder that Node reads, and a bundler may load others.
      const cache = options.cache && neighbours.every(({ as }) => as === "home");
      return await inSandboxes(plan, { ...options, cache }, hooks, neighbours, work);
    } catch (error) {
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
  work: Work,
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
          firstTests: plan.firstTests,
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

export async function closeAll(things: ({ close(): unknown } | undefined)[], log: Log): Promise<void> {
  for (const thing of things) {
    try {
      await thing?.close();
    } catch (error) {
      log.debug(`While cleaning up: ${messageOf(error)}`);
    }
  }
}
