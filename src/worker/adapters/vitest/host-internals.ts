// What the host uses of Vitest beyond its public API. A missing piece is an error, which leads to the swap engine.
import type { TestSpecification, Vitest } from "vitest/node";
import type { Installed } from "../framework.ts";
import { transformQuickly, type Written } from "./quick-transform.ts";

export interface HostInternals {
  /** Runs the global set-up, and makes the pool give each test file a new process with our runner in it. */
  prepare(specifications: TestSpecification[], runnerFile: string): Promise<void>;
  /** Settles when the process that was started for it has ended. Several may be under way at once. */
  startProcess(specification: TestSpecification): Promise<void>;
  /** Takes the files whose text has changed, and the one that holds a mutant. */
  invalidate(changed: string[], mutated?: string): void;
  configFiles(): string[];
}

interface Private {
  pool?: { runTests(specifications: TestSpecification[], invalidates: string[]): Promise<void> };
  initializeGlobalSetup?(specifications: TestSpecification[]): Promise<void>;
}

/** More than the host ever keeps open, so that none waits for another to end. */
const maxWorkers = 64;

/** A vm pool cannot reset its modules, so its tests run in the plain pool of the same kind. */
const plainPool = (pool: string): string => (/threads/i.test(pool) ? "threads" : "forks");

function poolsOfVitest3(config: object): object {
  const {
    poolOptions = {},
    poolMatchGlobs,
    environmentMatchGlobs,
  } = config as Record<string, Record<string, object>>;
  if (poolMatchGlobs?.length || environmentMatchGlobs?.length) {
    throw new Error("the config chooses pools or environments by glob");
  }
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

export function hostInternals(vitest: Vitest, { major, version }: Installed): HostInternals {
  const inner = vitest as unknown as Private;
  if (major < 3 || major > 5 || !inner.initializeGlobalSetup) {
    throw new Error(`the warm engine does not know Vitest ${version}`);
  }
  const projects = [...new Set([vitest.getRootProject(), ...vitest.projects])];
  const written: Written = { all: new Set() };
  if (major > 3) for (const project of projects) transformQuickly(project, written);

  return {
    async prepare(specifications, runner) {
      for (const { config } of projects) {
        Object.assign(config, { runner, maxWorkers, isolate: true, bail: 0, pool: plainPool(config.pool) });
      }
      if (major === 3) for (const { config } of projects) Object.assign(config, poolsOfVitest3(config));
      // An empty run makes the pool.
      await vitest.runTestSpecifications([]);
      await inner.initializeGlobalSetup?.(specifications);
      if (!inner.pool) throw new Error(`the warm engine cannot reach the pool of Vitest ${version}`);
    },
    async startProcess({ project, moduleId }) {
      await inner.pool?.runTests([project.createSpecification(moduleId)], []);
    },
    invalidate(changed, mutated) {
      written.mutated = mutated;
      for (const path of changed) {
        written.all.add(path);
        vitest.invalidateFile(path);
      }
    },
    configFiles: () =>
      projects.flatMap(({ vite }) => [
        ...vite.config.configFileDependencies,
        // Global set-up files, and all that they import, are loaded in an environment of their own.
        ...(vite.environments?.__vitest__?.moduleGraph.fileToModulesMap.keys() ?? []),
      ]),
  };
}
