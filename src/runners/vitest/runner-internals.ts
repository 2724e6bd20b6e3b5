// What the runner uses of Vitest 4 and 5 beyond their public API. A missing piece is an error, which leads to swap.
import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import type { WorkerGlobalState } from "vitest";
import { intercept } from "../../worker/intercept.ts";
import { projectPath } from "../../worker/io.ts";
import type { Run } from "../../worker/run-state.ts";
import { replayDependencyHooks } from "./dependency-hooks.ts";
import { scopeExpect } from "./expect-scope.ts";
import type { Job } from "./link.ts";
import { quietRpc } from "./rpc.ts";
import { earlyTimeouts } from "./timeouts.ts";

export interface RunnerInternals {
  /** Points Vitest at the job's file, with every module of the project still to be evaluated. */
  begin(job: Job, run: Run): void;
  /** Undoes what the tests did to Vitest. */
  end(run: Run): Promise<void>;
  giveUp(): boolean;
  /** Tells the run what it loads, and calls `loading` around the first import of each dependency. */
  watchModules(loading: () => () => void): void;
}

interface ModuleRunner {
  evaluator: object;
}

export function runnerInternals(api: typeof import("vitest"), runner: object, root: string): RunnerInternals {
  const state = Reflect.get(globalThis, "__vitest_worker__") as WorkerGlobalState | undefined;
  const moduleRunner = Reflect.get(runner, "moduleRunner") as ModuleRunner | undefined;
  const entry = state?.ctx.files[0];
  if (
    !state?.evaluatedModules ||
    !entry ||
    !moduleRunner ||
    !("runExternalModule" in moduleRunner.evaluator)
  ) {
    throw new Error("This Vitest keeps its modules where the warm engine does not expect them.");
  }
  const { evaluatedModules: modules } = state;
  const rpc = quietRpc(state);
  const timeouts = earlyTimeouts();
  const resetExpect = scopeExpect(api.expect);
  const hooks = replayDependencyHooks();
  const workerCleanups: (() => unknown)[] = [];
  Reflect.set(runner, "onCleanupWorkerContext", (cleanup: () => unknown) => workerCleanups.push(cleanup));

  return {
    begin(job, run) {
      entry.filepath = state.filepath = job.path;
      state.ctx.files.push(entry);
      for (const path of job.changed)
        modules.getModulesByFile(path)?.forEach((node) => modules.invalidateModule(node));
      rpc.begin(job, run);
      hooks.begin();
    },
    async end(run) {
      await Promise.all(workerCleanups.map((cleanup) => cleanup())).catch((error: Error) =>
        run.fail(error.message),
      );
      api.vi.useRealTimers().restoreAllMocks().unstubAllEnvs().unstubAllGlobals();
      resetExpect();
      timeouts.clear();
    },
    giveUp: timeouts.fireFirst,
    watchModules(loading) {
      const imported = new Set<unknown>();
      intercept(moduleRunner.evaluator, "runExternalModule", (proceed, args) => {
        const id = String(args[0]);
        const path = id.startsWith("file:") ? fileURLToPath(id) : id;
        if (isAbsolute(path) && projectPath(root, path)) rpc.run()?.loadedUnseen();
        if (imported.has(id)) return (hooks.replay(id), proceed(args));
        imported.add(id);
        const [loaded, recorded] = [loading(), hooks.record(id)];
        return (proceed(args) as Promise<unknown>).finally(() => (recorded(), loaded()));
      });
      intercept(moduleRunner.evaluator, "runInlinedModule", (proceed, args) => {
        const { file, id } = args[2] as { file: string | null; id: string };
        if (file && isAbsolute(file)) rpc.run()?.loaded(file);
        if (file && /[?&]raw\b/.test(id)) rpc.run()?.readAsText(file);
        return proceed(args);
      });
    },
  };
}
