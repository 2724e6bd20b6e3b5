// A system call that waits for the broker, and what can be read of the process that made it.
import { closeSync, openSync, readlinkSync, readSync } from "node:fs";
import type { SyscallName } from "./syscalls.ts";

export interface Call {
  name: SyscallName;
  /** Of the thread. */
  pid: number;
  /** As pointers, and as the C type `int`. */
  words: number[];
  ints: number[];
}

/** The name of an error, `done` to skip the call as if it had worked, or undefined to let it go on. */
export type Answer = string | undefined;

const AT_FDCWD = -100;
const PATH_MAX = 4096;

/** Fewer bytes where the memory ends. */
export function bytesAt({ pid }: Call, address: number, length: number): Buffer {
  const [memory, bytes] = [openSync(`/proc/${pid}/mem`, "r"), Buffer.allocUnsafe(length)];
  try {
    return bytes.subarray(0, readSync(memory, bytes, 0, length, address));
  } finally {
    closeSync(memory);
  }
}

export function textIn(bytes: Buffer): string {
  const end = bytes.indexOf(0);
  return bytes.toString("utf8", 0, end < 0 ? bytes.length : end);
}

export const textAt = (call: Call, address: number): string =>
  address === 0 ? "" : textIn(bytesAt(call, address, PATH_MAX));

export const descriptorPath = ({ pid }: Call, descriptor: number): string => `/proc/${pid}/fd/${descriptor}`;

/** A path by which the broker comes to the same file. It is not normalised, since `..` may follow a link. */
export function pathFor(call: Call, path: string, dir = AT_FDCWD): string {
  if (path.startsWith("/")) return readlinkSync(`/proc/${call.pid}/root`) + path;
  const start = dir === AT_FDCWD ? `/proc/${call.pid}/cwd` : descriptorPath(call, dir);
  return path === "" ? start : `${start}/${path}`;
}
