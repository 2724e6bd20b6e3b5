// What the host uses of Vitest beyond its public API. A missing piece is an error, which leads to the swap engine.

import type { Vitest } from "vitest/node";
import type { SetUpOrder } from "../../runtime/core/protocol.ts";
import type { Installed } from "../host/framework.ts";
import { causesOf } from "../host/refusal.ts";
import { sharingOf } from "./obstacles.ts";
import type { Projects, TestFile } from "./projects.ts";
import { remoteKindOf } from "./remote/kinds.ts";

export interface HostInternals {
  /** Makes the pool start one process at a time, with our runner in it. Runs the global set-up, and gives what that provides. */
  prepare(files: TestFile[], runnerFile: string, order?: SetUpOrder): Promise<unknown>;
  tearDown(): Promise<unknown>;
  /** Gives the errors of the process that was started for them, once that has ended. */
  startProcess(files: TestFile[]): Promise<string[]>;
  configFiles(): string[];
}

interface PrivateProject {
  _teardownGlobalSetup?(): Promise<void>;
  /** Its name in Vitest 2. */
  teardownGlobalSetup(): Promise<void>;
}

interface Private {
  projects: PrivateProject[];
  coreWorkspaceProject?: PrivateProject;
  pool?: { runTests(specifications: unknown[], invalidates: string[]): Promise<void> };
  initializeGlobalSetup?(specifications: unknown[]): Promise<void>;
}

type Config = Projects["all"][number]["config"];
type PoolOptions = Record<string, { isolate?: boolean; execArgv?: string[] } | undefined>;

/** A thread cannot fork, so its tests run in the same kind of pool made of processes. */
const forkingPool = (pool: string): string => (pool.startsWith("vm") ? "vmForks" : "forks");

function poolsBeforeVitest4(config: Config): object {
  const { poolOptions = {} } = config as { poolOptions?: PoolOptions };
  const own = poolOptions[config.pool];
  const options = { ...own, singleFork: sharingOf(config) !== "none", minForks: 1, maxForks: 1 };
  return { minWorkers: 1, poolOptions: { ...poolOptions, forks: options, vmForks: options } };
}

export function hostInternals(vitest: Vitest, projects: Projects, { major }: Installed): HostInternals {
  const inner = vitest as unknown as Private;

  let setUpFiles: string[] = [];
  return {
    // `close` would go on to wait for the pool, whose process mutest has ended.
    async tearDown() {
      const all = new Set([inner.coreWorkspaceProject ?? [], inner.projects].flat());
      for (const project of [...all].reverse())
        await (project._teardownGlobalSetup ?? project.teardownGlobalSetup).call(project);
    },

    async prepare(files, runner, order) {
      for (const { config } of projects.all) {
        if (order?.setsUp === false) config.globalSetup = [];
        if (remoteKindOf({ config })) continue;
        if (major < 4) Object.assign(config, poolsBeforeVitest4(config));
        Object.assign(config, { runner, maxWorkers: 1, bail: 0, pool: forkingPool(config.pool) });
      }
      await projects.runNothing();
      if (!inner.pool) throw new Error("it has no `pool`");
      if (!inner.initializeGlobalSetup) throw new Error("it has no `initializeGlobalSetup`");
      await inner.initializeGlobalSetup(files.map((file) => file.specification()));
      setUpFiles = projects.all.flatMap(({ vite }) => [...vite.moduleGraph.fileToModulesMap.keys()]);
      const given = (order?.handover?.data ?? []) as object[];
      return projects.all.map((project, index) => {
        for (const [key, value] of Object.entries(given[index] ?? {}))
          project.provide(key as never, value as never);
        return project.getProvidedContext();
      });
    },

    async startProcess(files) {
      try {
        await inner.pool?.runTests(
          files.map((file) => file.specification()),
          [],
        );
        return vitest.state.getUnhandledErrors().flatMap(causesOf);
      } catch (error) {
        return causesOf(error);
      }
    },
    configFiles: () =>
      projects.all.flatMap(({ vite }) => [
        ...setUpFiles,
        ...vite.config.configFileDependencies,
        // Global set-up files, and all that they import, are loaded in an environment of their own.
        ...(vite.environments?.__vitest__?.moduleGraph.fileToModulesMap.keys() ?? []),
      ]),
  };
}
