// Runs in a process of Vitest's pool. Before the first test file is collected, when only Vitest and the environment
// have loaded, the process waits for a job. It then collects that job's file in place of the one that it was started for.

import type { RunnerTask, RunnerTestCase, RunnerTestFile, WorkerGlobalState } from "vitest";
import { WORKER_ID } from "../../model/service.ts";
import { openChannel } from "../../runtime/core/channel.ts";
import { createHarness } from "../../runtime/harness.ts";
import type { Run } from "../../runtime/run.ts";
import { withWatchedNames } from "../../runtime/trace/variables.ts";
import { hasReachedOut } from "./before-job.ts";
import { ownEnvironments, ownFiles, type SetUp } from "./link.ts";
import { watchModules } from "./modules.ts";
import { quietRpc } from "./rpc.ts";
import { describeError, describeErrors, dropRest, nameTests, reportOutsideTests } from "./tasks.ts";

/** The project's Vitest, as the runner's entry file imports it. */
interface Loaded extends Pick<typeof import("vitest"), "TestRunner"> {
  getTestFn(test: RunnerTestCase): () => unknown;
  /** In a vm pool, it is not this module's. */
  realm: typeof globalThis;
}

interface Current {
  run: Run;
  filesLeft: number;
  /** Waits for the open questions to Vitest's own process. */
  answered(): Promise<unknown>;
}

/** `paths` are those that Vitest is about to collect. */
function takeJob({ realm }: Loaded, runner: object, paths: string[]): Current {
  const state = Reflect.get(realm, "__vitest_worker__") as WorkerGlobalState | undefined;
  const channel = openChannel();
  if (!state || !channel)
    throw new Error("Vitest's pool has started this process in a way that mutest does not know");
  if (hasReachedOut() && !ownEnvironments.includes(state.environment.name))
    throw new Error(
      "its test environment uses a server or starts a process, which must be done anew for each run",
    );
  process.env.VITEST_POOL_ID = process.env.VITEST_WORKER_ID = process.env[WORKER_ID];
  const watch = watchModules(state, runner, channel.root);
  const harness = createHarness(channel, ownFiles, { loadsFromDisk: false });
  if (state.metaEnv) state.metaEnv = withWatchedNames(state.metaEnv);

  const { run, setUp } = harness.takeJob<SetUp>();
  const files: unknown[] = state.ctx.files;
  if (setUp.path !== undefined) {
    state.filepath = paths[0] = setUp.path;
    if (typeof files[0] === "string") files[0] = setUp.path;
    else Object.assign(files[0] ?? {}, { filepath: setUp.path });
  }
  if (realm !== globalThis) run.useRealm(realm);
  // The line to Vitest's own process would hold the event loop, and so keep idle time from being skipped.
  process.channel?.unref();
  run.holdProcess();
  run.allowWait(Math.max(state.config.testTimeout, state.config.hookTimeout));
  return { run, filesLeft: files.length, answered: quietRpc(state, run, setUp, watch(run)) };
}

export function runnerFor(api: Loaded): unknown {
  /** The tests that have yet to end. */
  const ids = new Map<RunnerTask, string>();
  const workerCleanups = new Set<() => unknown>();
  let current: Current;
  let last: RunnerTestCase | undefined;

  function ended(test: RunnerTestCase): void {
    const id = ids.get(test);
    if (id === undefined) return;
    ids.delete(test);
    current.run.testEnded(id, test.result?.state === "fail" ? describeErrors(test) : undefined);
    if (current.run.stopped()) dropRest(test.file);
  }

  async function finish({ run, answered }: Current): Promise<never> {
    // From Vitest 4 on, such an error counts only if it comes while another test file is still running.
    await Promise.all([...workerCleanups].map((cleanup) => cleanup())).catch((error: unknown) =>
      run.doubt(`A fixture of the worker failed in its teardown: ${String(error)}`),
    );
    return run.endSoon(answered);
  }

  return class extends api.TestRunner {
    onBeforeCollect(paths: string[]): void {
      current ??= takeJob(api, this, paths);
    }

    override onCleanupWorkerContext(cleanup: () => unknown): void {
      workerCleanups.add(cleanup);
    }

    async runTask(test: RunnerTestCase): Promise<void> {
      try {
        await api.getTestFn(test)();
      } catch (error) {
        const mayPass = test.retry || test.repeats || test.fails || Object(error).code === "VITEST_PENDING";
        if (!mayPass) current.run.testIsLost(ids.get(test) ?? "", describeError(error));
        throw error;
      }
    }

    onBeforeRunFiles(files: RunnerTestFile[]): void {
      for (const file of files) nameTests(file, current.run, ids);
      current.run.beforeTests();
    }

    override async onBeforeRunTask(test: RunnerTestCase): Promise<void> {
      // Vitest makes no call after a test that skips itself.
      if (last?.result?.state === "skip") ended(last);
      if (current.run.stopped()) test.mode = "skip";
      await super.onBeforeRunTask(test);
      const id = ids.get(test);
      if (id === undefined || test.mode === "skip") return;
      last = test;
      current.run.allowWait(test.timeout);
      current.run.testStarted(id);
    }

    override onAfterRunTask(test: RunnerTestCase): void {
      super.onAfterRunTask(test);
      ended(test);
    }

    override async onAfterRunFiles(files: RunnerTestFile[] = []): Promise<void> {
      super.onAfterRunFiles();
      for (const file of files) reportOutsideTests(file, current.run, ids);
      current.filesLeft -= files.length;
      if (current.filesLeft <= 0 || current.run.stopped()) await finish(current);
    }
  };
}
