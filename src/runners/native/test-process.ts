// The part of a test process that is the same for every framework that runs on Node's own module loader.
import Module, { syncBuiltinESMExports } from "node:module";
import { fileURLToPath } from "node:url";
import { inspect, types } from "node:util";
import { isMainThread } from "node:worker_threads";
import { openChannel } from "../../runtime/core/channel.ts";
import { intercept, interceptIfPresent } from "../../runtime/core/intercept.ts";
import { isProjectCall } from "../../runtime/core/stack.ts";
import { createHarness } from "../../runtime/harness.ts";
import type { Run } from "../../runtime/run.ts";
import { isPath } from "../host/specifiers.ts";
import { ownFiles, type SetUp } from "./link.ts";
import { waiveTypeErrors } from "./ts-node.ts";

export function describeError(error: unknown): string {
  const { message } = (error ?? {}) as Partial<Error>;
  if (typeof message === "string" && message) return message;
  return types.isNativeError(error) ? error.name : inspect(error);
}

/** A loader may read a module in a thread of its own, but the main one must evaluate it. */
function watchModules(run: Run): void {
  intercept(Module.prototype, "load", (proceed, args) => (run.loaded(String(args[0])), proceed(args)));
  interceptIfPresent(Module, "register", (proceed, args) => {
    // The project's own hooks run in that thread.
    if (isPath(String(args[0])) && isProjectCall(false)) run.loadedUnseen();
    return proceed(args);
  });
  syncBuiltinESMExports();
  const loader = Module.createRequire(import.meta.url)(
    "internal/modules/esm/loader",
  ).getOrInitializeCascadedLoader();
  const note = (url: unknown): void =>
    void (String(url).startsWith("file:") && run.loaded(fileURLToPath(String(url))));
  intercept(loader.loadCache, "set", (proceed, args) => (note(args[0]), proceed(args)));
}

/** Undefined in a thread, which loads the process's preloads again. */
export function takeJob(): { run: Run; setUp: SetUp } | undefined {
  const channel = isMainThread ? openChannel() : undefined;
  if (!channel) return undefined;
  const job = createHarness(channel, ownFiles).takeJob<SetUp>();
  process.execArgv = job.setUp.execArgv;
  if (job.setUp.nodeOptions !== undefined) process.env.NODE_OPTIONS = job.setUp.nodeOptions;
  watchModules(job.run);
  waiveTypeErrors(job.run);
  return job;
}

/** A baseline cannot tell what the tests that never started would have reached. */
export const exitsEarly = "a test calls process.exit(0), so only a plain run can tell whether the tests pass";
