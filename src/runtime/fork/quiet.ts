// A process is quiet when a fork of it would share nothing with it, and lack nothing that it needs.
import fs from "node:fs";
import { orElse } from "../../util/disk.ts";
import type { Fork } from "./fork.ts";

// Taken before they are watched, and before a test can mock them.
const { readdirSync, readlinkSync, stat } = fs;
const { getActiveResourcesInfo } = process;

/** An event loop's own descriptors, as of a loader's thread, and devices that keep no position. */
const stateless = /^(|anon_inode:\[event(poll|fd)\]|pipe:.*|\/dev\/(null|u?random))$/;

const targetOf = (fd: string): string => orElse(() => readlinkSync(`/proc/self/fd/${fd}`), "");
const threads = (): number => readdirSync("/proc/self/task").length;
const awaited = (): number =>
  getActiveResourcesInfo().filter((kind) => /^(MessagePort|ProcessWrap)/.test(kind)).length;

export interface Quiet {
  /** Asks the system. What Node knows of the tests' own sockets and threads is for the caller to add. */
  isQuiet(): boolean;
  /** Call before a native addon loads. Its threads and sockets show nowhere else. */
  beforeAddon(): void;
}

/** Call while the process is at rest. */
export function watchQuiet(fork: Fork): Quiet {
  const atRest = new Set(readdirSync("/proc/self/fd").filter((fd) => targetOf(fd) !== ""));
  // The guard opens its logs again in a loader's thread.
  const filesAtRest = new Set([...atRest].map(targetOf));
  const awaitedAtRest = awaited();
  let threadsBeforeAddon: number | undefined;

  function isHarmless(fd: string): boolean {
    if (atRest.has(fd)) return true;
    const target = targetOf(fd);
    // A loader talks to its compiler through such a socket.
    const isLoaders = (): boolean => threadsBeforeAddon === undefined && fork.isUnixSocket(Number(fd));
    return stateless.test(target) || filesAtRest.has(target) || (target.startsWith("socket:") && isLoaders());
  }

  return {
    isQuiet: () =>
      !fork.hasRequests() &&
      awaited() <= awaitedAtRest &&
      (threadsBeforeAddon === undefined || threads() <= threadsBeforeAddon) &&
      readdirSync("/proc/self/fd").every(isHarmless),
    beforeAddon() {
      if (threadsBeforeAddon !== undefined) return;
      // This starts libuv's pool, whose threads would otherwise pass for the addon's. A child gets a new one.
      stat("/", () => {});
      threadsBeforeAddon = threads();
    },
  };
}
