// What in a config keeps tests from running warm. Ask before the host has changed the config.
import type { Vitest } from "vitest/node";
import { Refusal } from "../host/refusal.ts";
import { mayFailRun } from "../host/reporters.ts";
import type { Project } from "./projects.ts";

/** These settings hold for all projects. */
export function refuseForWholeRun({ config }: Vitest): void {
  if (config.shard) throw new Refusal("Vitest's tests are sharded (--shard)");
  if (typeof config.onUnhandledError === "function")
    throw new Refusal("the Vitest config decides which unhandled errors count (onUnhandledError)");
}

function obstacleIn({ browser, pool, runner, experimental, ...rest }: Project["config"]): string | undefined {
  if (browser?.enabled || pool === "browser") return "runs its tests in a browser";
  if (!/^(vm)?(forks|threads)$/i.test(pool)) return `has a pool of its own, ${pool}`;
  if (runner) return `has a test runner of its own, ${runner}`;
  if (experimental?.viteModuleRunner === false) return "turns Vite's module runner off (viteModuleRunner)";
  const { poolMatchGlobs } = rest as { poolMatchGlobs?: unknown[] };
  return poolMatchGlobs?.length ? "chooses pools by glob (poolMatchGlobs)" : undefined;
}

/** Why a project's test files need the swap engine, as a clause. */
export function swapReasonOf({ name, config }: Project): string | undefined {
  const obstacle = obstacleIn(config);
  return obstacle && `the Vitest ${name ? `project "${name}"` : "config"} ${obstacle}`;
}

/** Whether a plain run gives each test file a new process, or a new realm. */
export function isolates({ isolate, pool, ...rest }: Project["config"]): boolean {
  const { poolOptions } = rest as { poolOptions?: Record<string, Record<string, boolean> | undefined> };
  const { isolate: inPool = true, singleFork, singleThread } = poolOptions?.[pool] ?? {};
  if (pool.startsWith("vm")) return true;
  return isolate !== false && inPool && !singleFork && !singleThread;
}

/** Warm runs have no reporters. One of the project's own may fail a run whose tests pass. */
export function lastWordIn({ config }: Vitest): string | undefined {
  const own = config.reporters.find((each) => !Array.isArray(each) || mayFailRun(each[0], config.root));
  return own && "the Vitest config has a reporter that may fail the run";
}
