import { isBuiltin } from "node:module";
import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import type { RunnerTestCase, WorkerGlobalState } from "vitest";
import { keepDatesDriven } from "../../clocks.ts";
import type { Harness } from "../../harness.ts";
import { intercept } from "../../intercept.ts";
import { projectPath } from "../../io.ts";
import type { Run } from "../../run-state.ts";
import type { Collector } from "./collecting.ts";
import { replayDependencyHooks } from "./dependency-hooks.ts";
import { scopeExpect } from "./expect-scope.ts";
import { type Job, ownFiles } from "./link.ts";
import { mockRegistry } from "./mock-registry.ts";
import { type Modules, type ModulesOf, missing } from "./modules.ts";
import { quietRpc } from "./rpc.ts";
import { reuseModuleFunctions } from "./scripts.ts";
import { earlyTimeouts } from "./timeouts.ts";

/** The project's Vitest, as the runner's entry file imports it. */
export interface Loaded extends Pick<typeof import("vitest"), "TestRunner" | "expect" | "vi"> {
  modulesOf: ModulesOf;
  getTestFn(test: RunnerTestCase): () => unknown;
  getCurrentSuite?(): Collector;
}

/** Vitest's state in a test process, from one run to the next. */
export interface Session extends Pick<Modules, "loop"> {
  /** Points Vitest at the job's file. */
  begin(job: Job, run: Run): void;
  /** Undoes what the tests did to Vitest. */
  end(run: Run, workerCleanups: Iterable<() => unknown>): Promise<void>;
  giveUp(): boolean;
  /** Tells each run what it loads, and the harness which dependencies it imports. */
  watchModules(harness: Pick<Harness, "loadingDependency" | "usesDependency">): void;
}

function pathOf(id: string): string | undefined {
  const path = id.startsWith("file:") ? fileURLToPath(id) : id.replace(/^mock:|\?.*/g, "");
  return isAbsolute(path) ? path : undefined;
}

export function openSession({ expect, vi, modulesOf }: Loaded, runner: object, root: string): Session {
  const state = Reflect.get(globalThis, "__vitest_worker__") as WorkerGlobalState | undefined;
  if (!state) throw missing("__vitest_worker__");
  const modules = modulesOf(state, runner);
  // Serializers that the config names, for one. They were loaded before any probe was listened to.
  const preloaded = modules.evaluated().flatMap((id) => pathOf(id) ?? []);
  reuseModuleFunctions();
  intercept(vi, "useRealTimers", (proceed, args) => {
    const result = proceed(args);
    keepDatesDriven();
    return result;
  });
  const mocks = mockRegistry(vi);
  const rpc = quietRpc(state);
  const timeouts = earlyTimeouts();
  const resetExpect = scopeExpect(expect);
  const hooks = replayDependencyHooks();

  return {
    loop: modules.loop,
    giveUp: timeouts.fireFirst,
    begin(job, run) {
      state.filepath = job.path;
      modules.next(job.path, job.changed);
      rpc.begin(job, run);
      hooks.begin();
      for (const path of preloaded) run.loaded(path);
      for (const path of preloaded) run.readAsText(path);
    },
    async end(run, workerCleanups) {
      // From Vitest 4 on, such an error counts only if it comes while another test file is still running.
      await Promise.all([...workerCleanups].map((cleanup) => cleanup())).catch((error: unknown) =>
        run.doubt(`A fixture of the worker failed in its teardown: ${String(error)}`),
      );
      vi.useRealTimers().restoreAllMocks().unstubAllEnvs().unstubAllGlobals().resetConfig();
      mocks.forget();
      resetExpect();
      timeouts.clear();
    },
    watchModules({ loadingDependency, usesDependency }) {
      const imported = new Set<string>();
      // Vitest may wrap a module's exports anew for each import.
      const firstExports = new Map<string, unknown>();

      function importOnce(id: string, load: () => Promise<unknown>): Promise<unknown> {
        if (imported.has(id)) return (hooks.replay(id), load());
        imported.add(id);
        const afterwards = [loadingDependency(), hooks.record(id), mocks.keepNew()];
        return load().finally(() => afterwards.forEach((each) => each()));
      }

      modules.listen({
        inlined(id) {
          const path = pathOf(id);
          if (path) rpc.run()?.loaded(path);
          if (path && /[?&]raw\b/.test(id)) rpc.run()?.readAsText(path);
        },
        async external(id, load) {
          const path = pathOf(id);
          if (path && projectPath(root, path)) rpc.run()?.loadedUnseen();
          const exports = await importOnce(id, load);
          if (!firstExports.has(id)) firstExports.set(id, exports);
          if (!isBuiltin(id) && !ownFiles.test(path ? id : `/node_modules/${id}/`))
            usesDependency(firstExports.get(id));
          return exports;
        },
      });
    },
  };
}
