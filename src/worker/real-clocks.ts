// Sees the project deal with something whose clock mutest cannot put forward. Sockets and processes are seen elsewhere.
import dgram from "node:dgram";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { performance } from "node:perf_hooks";
import workerThreads from "node:worker_threads";
import { interceptIfPresent } from "./intercept.ts";
import { directCaller, isProjectCall, isProjectFile } from "./io.ts";

export interface RealClockListener {
  isActive(): boolean;
  hasWritten(): boolean;
  onMet(): void;
}

/** The result says whether a thread that the project has started is still running. */
export function watchRealClocks(listener: RealClockListener): () => boolean {
  let threads: workerThreads.Worker[] = [];

  function watch(owner: object, names: string[], counts: () => boolean): void {
    for (const name of names) {
      interceptIfPresent(owner, name, (proceed, args) => {
        if (listener.isActive() && counts()) listener.onMet();
        return proceed(args);
      });
    }
  }

  // The times of a file that a test has just written are the system's. Node's own `rm` and `cp` do not look at them.
  const readsFileTimes = (): boolean =>
    listener.hasWritten() && !directCaller().startsWith("node:") && isProjectCall(false);
  const stats = ["stat", "lstat", "fstat"].flatMap((name) => [name, `${name}Sync`]);
  for (const owner of [fs, fs.promises]) {
    watch(owner, stats, readsFileTimes);
    watch(owner, ["watch", "watchFile"], isProjectCall);
  }
  watch(dgram.Socket.prototype, ["bind"], isProjectCall);
  watch(Object.getPrototypeOf(performance), ["mark"], () => isProjectFile(directCaller()));
  const { Now = {} } = (Reflect.get(globalThis, "Temporal") ?? {}) as { Now?: object };
  watch(Now, Object.getOwnPropertyNames(Now), () => true);
  interceptIfPresent(workerThreads, "Worker", (proceed, args) => {
    const thread = proceed(args) as workerThreads.Worker;
    if (isProjectCall()) threads.push(thread);
    return thread;
  });
  syncBuiltinESMExports();

  return () => (threads = threads.filter(({ threadId }) => threadId !== -1)).length > 0;
}
