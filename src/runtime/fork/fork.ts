// fork(2) for a Node process on Linux. It needs `--single-threaded`, since the child has none of the other threads.
import { createRequire } from "node:module";
import { constants } from "node:os";
import type * as Koffi from "koffi";
import { describeExit } from "../../util/exit.ts";
import { shareHeap, useNoThreads } from "./v8.ts";

export interface Fork {
  /** Returns undefined in the child. The parent waits for that to end, and gets how it did. */
  split(): string | undefined;
  pid(): number;
  /** Ends the process at once. Node's own way would wait for threads that a child does not have. */
  exit(): never;
  /** Whether libuv has a request under way, in its thread pool or on a socket. */
  hasRequests(): boolean;
  isUnixSocket(fd: number): boolean;
}

const AF_UNIX = 1;
/** Where `uv_loop_t` has `active_reqs.count`, which is part of libuv's stable ABI. */
const REQUESTS_OFFSET = 32;

function describeStatus(status: number): string {
  const signal = Object.entries(constants.signals).find(([, number]) => number === (status & 0x7f))?.[0];
  return describeExit(signal ? { signal } : { code: (status >> 8) & 0xff });
}

/** Throws where koffi has no binary, or Node does not export libuv. */
export function loadFork(): Fork {
  const koffi = createRequire(import.meta.url)("koffi") as typeof Koffi;
  const library = koffi.load(null);
  const fork = library.func("int fork()");
  const waitpid = library.func("int waitpid(int, void *, int)");
  const getsockname = library.func("int getsockname(int, void *, void *)");
  const exit = library.func("void _exit(int)");
  const loopFork = library.func("int uv_loop_fork(void *)");
  const loop: unknown = library.func("void *uv_default_loop()")();
  shareHeap(koffi, library);
  useNoThreads(koffi, library);

  return {
    split() {
      const child: number = fork();
      if (child < 0) return "could not be forked";
      if (child === 0) return loopFork(loop) === 0 ? undefined : exit(1);
      const status = new Int32Array(1);
      while (waitpid(child, status, 0) < 0 && koffi.errno() === constants.errno.EINTR);
      return describeStatus(status[0] ?? 0);
    },
    pid: library.func("int getpid()"),
    exit: () => exit(0) as never,
    hasRequests: () => koffi.decode(loop, REQUESTS_OFFSET, "uint") > 0,
    isUnixSocket(fd) {
      const family = new Uint16Array(1);
      return getsockname(fd, family, new Uint32Array([2])) === 0 && family[0] === AF_UNIX;
    },
  };
}
