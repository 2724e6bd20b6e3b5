// What V8 needs in a process that forks.
import fs from "node:fs";
import { setFlagsFromString } from "node:v8";
import type * as Koffi from "koffi";
import { orElse } from "../../util/disk.ts";

type Library = ReturnType<typeof Koffi.load>;

export const forkingFlags = [
  // A child has none of the other threads.
  "--single-threaded",
  // A child pays for each page that it writes to. So new objects keep to a few pages, and old ones are left alone.
  "--max-semi-space-size=2",
  "--initial-old-space-size=256",
  "--no-incremental-marking",
  // Each child would optimise the same functions again, and most end before that has paid. Node 20 lacks these flags.
  ...(Number.parseInt(process.versions.node, 10) < 22
    ? []
    : [
        "--invocation-count-for-maglev=5000",
        // V8 multiplies these two, and the product must fit 31 bits.
        "--invocation-count-for-turbofan=50000",
        "--max-optimized-bytecode-size=20000",
      ]),
];

/** V8 compiles a function at its first call, which each child would pay for again. With these, it does so on loading. */
export const eagerFlags = ["--no-lazy", "--always-sparkplug"];

export function compileEagerly(isOn: boolean): void {
  for (const flag of isOn ? eagerFlags : ["--lazy", "--no-always-sparkplug"]) setFlagsFromString(flag);
}

const [MADV_DONTFORK, MADV_DOFORK] = [10, 11];
const [PR_SET_SECCOMP, PR_SET_NO_NEW_PRIVS, SECCOMP_MODE_FILTER] = [22, 38, 2];
const MADVISE = ({ x64: 28, arm64: 233 } as Record<string, number>)[process.arch];

/**
 * V8 keeps its heap out of a child, page by page as it grows. It may grow between any two lines of JavaScript, so undoing
 * that before each fork is not enough. A seccomp filter makes the call do nothing.
 */
export function shareHeap(koffi: typeof Koffi, library: Library): void {
  if (MADVISE === undefined) throw new Error(`mutest cannot fork on ${process.arch}`);
  const [load, ifEqual, ret] = [0x20, 0x15, 0x06];
  // Each is an operation, how far to jump if it does not hold, and a constant.
  const program = [
    [load, 0, 0],
    [ifEqual, 3, MADVISE],
    [load, 0, 32],
    [ifEqual, 1, MADV_DONTFORK],
    [ret, 0, 0x0005_0000],
    [ret, 0, 0x7fff_0000],
  ].flatMap(([code = 0, skip = 0, constant = 0]) => [code | (skip << 24), constant]);
  const instructions = Buffer.from(new Uint32Array(program).buffer);
  const header = new BigUint64Array([BigInt(program.length / 2), koffi.address(instructions)]);
  const prctl = library.func("int prctl(int, unsigned long, void *, unsigned long, void *)");
  prctl(PR_SET_NO_NEW_PRIVS, 1, null, 0, null);
  // The kernel ignores the last argument, which keeps the instructions from being collected.
  if (prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, header, 0, instructions) !== 0)
    throw new Error("the system has no seccomp filters");

  const madvise = library.func("int madvise(uintptr_t, size_t, int)");
  for (const [, from, to] of fs.readFileSync("/proc/self/maps", "latin1").matchAll(/^(\w+)-(\w+) /gm))
    madvise(BigInt(`0x${from}`), BigInt(`0x${to}`) - BigInt(`0x${from}`), MADV_DOFORK);
}

/** A small struct with a pointer to Node's platform in it, and the table of that one's virtual methods. */
const symbols = ["_ZN4node11per_process11v8_platformE", "_ZTVN4node12NodePlatformE"];
const handsOutTask = /NodePlatform\d+(Call|PostTask)OnWorkerThread/;
/** Such a table has two words before the first method. No class here has as many methods as this. */
const [wordsBefore, mostMethods] = [2, 64];

/**
 * V8 hands tasks to Node's threads even with `--single-threaded`, though it then does their work itself. A child would
 * wait for those threads, or for a lock that one of them held. So the platform gets a copy of its table of methods, in
 * which handing out a task does nothing.
 */
export function useNoThreads(koffi: typeof Koffi, library: Library): void {
  const dlsym = library.func("uintptr_t dlsym(void *, const char *)");
  const dladdr = library.func("int dladdr(uintptr_t, void *)");
  const [holder = 0n, methods = 0n] = symbols.map((name) => BigInt(dlsym(null, name)));
  // Through this file, a bad address is an error and not a crash.
  const memory = fs.openSync("/proc/self/mem", "r");
  function wordsAt(address: bigint, count: number): BigUint64Array {
    const words = new BigUint64Array(count);
    orElse(() => fs.readSync(memory, words, { position: address }), 0);
    return words;
  }
  const offset = BigInt(8 * wordsBefore);
  const platform = wordsAt(holder, 8).find((word) => wordsAt(word, 1)[0] === methods + offset);
  const table = wordsAt(methods, wordsBefore + mostMethods);
  fs.closeSync(memory);

  function nameAt(address: bigint): string {
    const info = Buffer.alloc(32);
    return (dladdr(address, info) && koffi.decode(info, 16, "const char *")) || "";
  }
  const slot = table.findIndex((address) => handsOutTask.test(nameAt(address)));
  if (!platform || slot < 0)
    throw new Error("this build of Node does not show how it hands tasks to its threads");

  // Any function would do that takes no notice of its arguments.
  table[slot] = BigInt(dlsym(null, "getpagesize"));
  const store = library.func("void *memcpy(uintptr_t, void *, size_t)");
  const own = BigInt(library.func("uintptr_t malloc(size_t)")(table.byteLength));
  store(own, table, table.byteLength);
  store(platform, new BigUint64Array([own + offset]), 8);
}
