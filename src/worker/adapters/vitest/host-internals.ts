// What the host uses of Vitest beyond its public API. A missing piece is an error, which leads to the swap engine.
import type { TestProject, Vitest } from "vitest/node";
import type { Installed } from "../framework.ts";
import { causesOf } from "../refusal.ts";
import type { Projects, TestFile } from "./projects.ts";
import { transformQuickly, type Written } from "./quick-transform.ts";

export interface HostInternals {
  /** Runs the global set-up, and makes the pool give each test file a new process with our runner in it. */
  prepare(files: TestFile[], runnerFile: string): Promise<void>;
  /** Gives the errors of the process that was started for it, once that has ended. Several may be under way at once. */
  startProcess(file: TestFile): Promise<string[]>;
  /** Takes the files whose text has changed, and the one that holds a mutant. */
  invalidate(changed: string[], mutated?: string): void;
  /** Takes the files that the user has edited, which may differ in more ways than a mutant does. */
  saved(paths: string[]): void;
  configFiles(): string[];
}

interface Private {
  pool?: { runTests(specifications: unknown[], invalidates: string[]): Promise<void> };
  initializeGlobalSetup?(specifications: unknown[]): Promise<void>;
}

/** More than the host ever keeps open, so that none waits for another to end. */
const maxWorkers = 64;

/** A vm pool cannot reset its modules, so its tests run in the plain pool of the same kind. */
const plainPool = (pool: string): string => (/threads/i.test(pool) ? "threads" : "forks");

function poolsBeforeVitest4(config: object): object {
  const { poolOptions = {} } = config as Record<string, Record<string, object>>;
  return {
    fileParallelism: true,
    poolOptions: {
      forks: { ...poolOptions.forks, isolate: true, singleFork: false, minForks: 1, maxForks: maxWorkers },
      threads: {
        ...poolOptions.threads,
        isolate: true,
        singleThread: false,
        minThreads: 1,
        maxThreads: maxWorkers,
      },
    },
  };
}

export function hostInternals(vitest: Vitest, projects: Projects, { major }: Installed): HostInternals {
  const inner = vitest as unknown as Private;
  const written: Written = { all: new Set(), saves: new Map() };
  if (major > 3) for (const project of projects.all) transformQuickly(project as TestProject, written);

  return {
    async prepare(files, runner) {
      for (const { config } of projects.all) {
        Object.assign(config, { runner, maxWorkers, isolate: true, bail: 0, pool: plainPool(config.pool) });
        if (major < 4) Object.assign(config, poolsBeforeVitest4(config));
      }
      await projects.runNothing();
      if (!inner.pool) throw new Error("it has no `pool`");
      if (!inner.initializeGlobalSetup) throw new Error("it has no `initializeGlobalSetup`");
      await inner.initializeGlobalSetup(files.map((file) => file.specification()));
    },
    async startProcess(file) {
      try {
        await inner.pool?.runTests([file.specification()], []);
        return vitest.state.getUnhandledErrors().flatMap(causesOf);
      } catch (error) {
        return causesOf(error);
      }
    },
    invalidate(changed, mutated) {
      written.mutated = mutated;
      for (const path of changed) {
        written.all.add(path);
        projects.invalidate(path);
      }
    },
    saved(paths) {
      for (const path of paths) {
        written.saves.set(path, (written.saves.get(path) ?? 0) + 1);
        // The search for related test files compiles modules before any run has named these as changed.
        projects.invalidate(path);
      }
    },
    configFiles: () =>
      projects.all.flatMap(({ vite }) => [
        ...vite.config.configFileDependencies,
        // Global set-up files, and all that they import, are loaded in an environment of their own.
        ...(vite.environments?.__vitest__?.moduleGraph.fileToModulesMap.keys() ?? []),
      ]),
  };
}
