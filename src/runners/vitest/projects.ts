// The projects and test files of a loaded Vitest. Vitest 2 has other names for all of it than later versions.
import type { TestProject, Vitest } from "vitest/node";

export type Project = Pick<TestProject, "name" | "config" | "vite" | "provide" | "getProvidedContext">;

export interface TestFile {
  project: Project;
  path: string;
  /** What Vitest's pool takes, for the pool that the config names at the time of the call. */
  specification(): unknown;
}

export interface Projects {
  /** The root project too, which may have no tests of its own. */
  all: Project[];
  /** Type tests are left out. */
  findFiles(filters: string[]): Promise<TestFile[]>;
  /** Runs no file, which makes the pool. */
  runNothing(): Promise<unknown>;
  invalidate(path: string): void;
}

interface Project2 extends Pick<Project, "provide" | "getProvidedContext"> {
  config: Project["config"];
  server: Project["vite"];
  getName(): string;
  /** Since Vitest 2.1. */
  createSpec?(path: string, pool: string): unknown;
}

interface Vitest2 {
  projects: Project2[];
  getCoreWorkspaceProject(): Project2;
  globTestFiles(filters: string[]): Promise<{ 0: Project2; 1: string }[]>;
  runFiles(specifications: unknown[], allTestsRun: boolean): Promise<void>;
}

export function projectsOf(vitest: Vitest): Projects {
  return {
    all: [...new Set([vitest.getRootProject(), ...vitest.projects])],
    async findFiles(filters) {
      const found = await vitest.getRelevantTestSpecifications(filters);
      return found
        .filter(({ pool }) => pool !== "typescript")
        .map(({ project, moduleId: path }) => ({
          project,
          path,
          specification: () => project.createSpecification(path),
        }));
    },
    runNothing: () => vitest.runTestSpecifications([]),
    invalidate: (path) => vitest.invalidateFile(path),
  };
}

export function projectsOfVitest2(loaded: object): Projects {
  const vitest = loaded as Vitest2;
  const own = [...new Set([vitest.getCoreWorkspaceProject(), ...vitest.projects])];
  const projectOf = (each: Project2): Project => ({
    name: each.getName(),
    config: each.config,
    vite: each.server,
    provide: (key, value) => each.provide(key, value),
    getProvidedContext: () => each.getProvidedContext(),
  });
  return {
    all: own.map(projectOf),
    async findFiles(filters) {
      for (const { config } of own) config.typecheck.enabled = false;
      const found = await vitest.globTestFiles(filters);
      return found.map(({ 0: project, 1: path }) => ({
        project: projectOf(project),
        path,
        specification: () => project.createSpec?.(path, project.config.pool) ?? [project, path],
      }));
    },
    runNothing: () => vitest.runFiles([], false),
    invalidate(path) {
      for (const { moduleGraph } of own.map(({ server }) => server)) {
        moduleGraph.getModulesByFile(path)?.forEach((module) => moduleGraph.invalidateModule(module));
      }
    },
  };
}
