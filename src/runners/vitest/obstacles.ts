// What in a config keeps tests from running warm. Ask before the host has changed the config.

import type { Vite, Vitest } from "vitest/node";
import { projectPath } from "../../runtime/trace/io.ts";
import { Refusal } from "../host/refusal.ts";
import { mayFailRun } from "../host/reporters.ts";
import type { Project } from "./projects.ts";
import { remoteKindOf } from "./remote/kinds.ts";

/** These settings hold for all projects. */
export function refuseForWholeRun({ config }: Vitest): void {
  if (config.shard) throw new Refusal("Vitest's tests are sharded (--shard)");
  if (typeof config.onUnhandledError === "function")
    throw new Refusal("the Vitest config decides which unhandled errors count (onUnhandledError)");
}

function obstacleIn({ browser, pool, runner, experimental, ...rest }: Project["config"]): string | undefined {
  if (browser?.enabled || pool === "browser")
    return "runs its tests in a browser, and not through the Playwright provider of Vitest 4 or later";
  if (!/^(vm)?(forks|threads)$/i.test(pool)) return `has a pool of its own, ${pool}`;
  if (runner) return `has a test runner of its own, ${runner}`;
  if (experimental?.viteModuleRunner === false) return "turns Vite's module runner off (viteModuleRunner)";
  const { poolMatchGlobs } = rest as { poolMatchGlobs?: unknown[] };
  return poolMatchGlobs?.length ? "chooses pools by glob (poolMatchGlobs)" : undefined;
}

/** Why a project's test files need the swap engine, as a clause. */
export function swapReasonOf({ name, config }: Project): string | undefined {
  const obstacle = remoteKindOf({ config }) ? undefined : obstacleIn(config);
  return obstacle && `the Vitest ${name ? `project "${name}"` : "config"} ${obstacle}`;
}

/**
 * What a test file meets of the earlier ones in a plain run. With `all`, one process runs all the files.
 * With `some`, that depends on how the files fall to the workers.
 */
export function sharingOf({
  isolate,
  pool,
  maxWorkers,
  ...rest
}: Project["config"]): "none" | "some" | "all" {
  const { poolOptions, fileParallelism } = rest as {
    poolOptions?: Record<string, Record<string, unknown> | undefined>;
    fileParallelism?: boolean;
  };
  const { isolate: inPool, singleFork, singleThread, maxForks, maxThreads } = poolOptions?.[pool] ?? {};
  if (pool.startsWith("vm")) return "none";
  const isSingle = singleFork || singleThread;
  if (isolate !== false && inPool !== false) return isSingle ? "all" : "none";
  return isSingle || fileParallelism === false || [maxWorkers, maxForks, maxThreads].includes(1)
    ? "all"
    : "some";
}

/** Warm runs have no reporters. One of the project's own may fail a run whose tests pass. */
export function lastWordIn({ config }: Vitest): string | undefined {
  const own = config.reporters.find((each) => !Array.isArray(each) || mayFailRun(each[0]));
  return own && "the Vitest config has a reporter that may fail the run";
}

/** Such a bundle is made once, where no probe or edit of a run can reach it. */
export function refuseBundledSources(servers: Vite.ViteDevServer[], root: string): void {
  // Vite 5 has no environments.
  const [file] = servers
    .flatMap(({ environments = {} }) => Object.values(environments))
    .flatMap(({ depsOptimizer }) => depsOptimizer?.metadata.depInfoList ?? [])
    .flatMap(({ src }) => (src && projectPath(root, src)) || []);
  if (file) throw new Refusal(`Vite bundles ${file} ahead of the tests, like a dependency (optimizeDeps)`);
}
