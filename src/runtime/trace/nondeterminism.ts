// Sees tests use what may go another way the next time. Sockets, processes and files are seen elsewhere.
import crypto from "node:crypto";
import timersPromises from "node:timers/promises";
import { callerFiles, interceptIfPresent } from "../core/intercept.ts";
import { directCaller, isProjectCall, isProjectFile } from "../core/stack.ts";

export interface ChanceListener {
  /** False when a use would change nothing, which saves looking at the stack. */
  isWanted(isClock: boolean): boolean;
  /** Whether mutest drives the timers just now. */
  isSkipping(): boolean;
  mark(isClock: boolean): void;
}

/** React draws a random key as it loads, and no test depends on it. */
function isDependencyLoading(): boolean {
  const files = callerFiles();
  const loader = files.findIndex((file) => file.startsWith("node:internal/modules/"));
  return loader >= 0 && !files.slice(0, loader).some(isProjectFile);
}

export function watchNondeterminism(realm: typeof globalThis, listener: ChanceListener): void {
  const waits = (): boolean => !listener.isSkipping() && isProjectCall();
  const draws = (): boolean => isProjectCall() && !isDependencyLoading();
  // React, Express and every logger read the clock all the time, for their own purposes.
  const readsClock = (): boolean => isProjectFile(directCaller());
  const sources: [owner: object, names: string[], counts: () => boolean][] = [
    [realm, ["setTimeout", "setInterval", "fetch"], waits],
    [timersPromises, ["setTimeout"], waits],
    [realm.Date, ["now"], readsClock],
    [realm.Date.prototype, ["getMilliseconds", "getSeconds"], readsClock],
    [realm.performance ?? {}, ["now"], readsClock],
    [process, ["hrtime"], readsClock],
    [realm.Math, ["random"], draws],
    [crypto, ["randomBytes", "randomInt", "randomUUID"], draws],
    [crypto.webcrypto, ["getRandomValues", "randomUUID"], draws],
  ];
  for (const [owner, names, counts] of sources) {
    for (const name of names) {
      interceptIfPresent(owner, name, (proceed, args) => {
        const isClock = counts === readsClock;
        if (listener.isWanted(isClock) && counts()) listener.mark(isClock);
        return proceed(args);
      });
    }
  }
}
