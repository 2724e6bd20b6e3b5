// Sees the project deal with something whose clock mutest cannot move. Sockets and processes are seen elsewhere.
import { Console } from "node:console";
import dgram from "node:dgram";
import fs from "node:fs";
import { performance } from "node:perf_hooks";
import { intercept, interceptIfPresent } from "../core/intercept.ts";
import { directCaller, isProjectCall, isProjectFile } from "../core/stack.ts";

export interface RealClockListener {
  /** False when a meeting would change nothing, which saves looking at the stack. */
  isWanted(): boolean;
  hasWritten(): boolean;
  onMet(): void;
  /** Native code is about to load. It may read the system's clock, as SQLite does. */
  onAddon(): void;
}

/** These only turn text into text. */
const compilers = /[\\/]node_modules[\\/](@swc|@oxc-[\w-]+|@rolldown|@rollup|@unrs|lightningcss[\w-]*)[\\/]/;

const loaded = Reflect.get(process, "moduleLoadList") as string[];

/** Node has no event for the loading of one of its own modules, so this must be asked. */
export const hasLoadedSqlite = (): boolean => loaded.includes("NativeModule sqlite");

/** Each realm has its own such wait, whose timeout is V8's and not Node's. */
export function watchWaitsOf(realm: typeof globalThis, onMet: () => void): void {
  interceptIfPresent(realm.Atomics ?? {}, "waitAsync", (proceed, args) => {
    if (isProjectCall(false)) onMet();
    return proceed(args);
  });
}

export function watchRealClocks(listener: RealClockListener): void {
  function watch(owner: object, names: string[], counts: () => boolean): void {
    for (const name of names) {
      interceptIfPresent(owner, name, (proceed, args) => {
        if (listener.isWanted() && counts()) listener.onMet();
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
  watch(Console.prototype, ["time"], () => isProjectFile(directCaller()));
  watch(console, ["time"], () => isProjectFile(directCaller()));
  const { get: timeStampOf } = Object.getOwnPropertyDescriptor(Event.prototype, "timeStamp") ?? {};
  Object.defineProperty(Event.prototype, "timeStamp", {
    get(this: Event): unknown {
      if (listener.isWanted() && isProjectFile(directCaller())) listener.onMet();
      return timeStampOf?.call(this);
    },
  });
  const { Now = {} } = (Reflect.get(globalThis, "Temporal") ?? {}) as { Now?: object };
  watch(Now, Object.getOwnPropertyNames(Now), () => true);
  intercept(process, "dlopen", (proceed, args) => {
    if (!compilers.test(String(args[1]))) listener.onAddon();
    return proceed(args);
  });
}
