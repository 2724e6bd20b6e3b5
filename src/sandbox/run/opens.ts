// Native code reads files where no hook in Node sees it. On Linux, the kernel tells which files have been opened.

import { close, readSync } from "node:fs";
import { once } from "../../util/collections.ts";
import { orElse } from "../../util/disk.ts";
import { pathFrom } from "../../util/paths.ts";
import { syscall } from "../confine/syscalls.ts";
import type { Sandbox } from "../sandbox.ts";

const [IN_OPEN, IN_Q_OVERFLOW, IN_IGNORED, IN_ISDIR] = [0x20, 0x4000, 0x8000, 0x4000_0000];
const NONBLOCK_CLOEXEC = 0x8_0800;

const chunk = Buffer.alloc(2 ** 16);

function* eventsOf(queue: number): Generator<{ watch: number; mask: number; name: string }> {
  for (let length; (length = orElse(() => readSync(queue, chunk, 0, chunk.length, null), 0)) > 0;) {
    for (let at = 0; at < length; at += 16 + chunk.readUInt32LE(at + 12)) {
      const name = chunk.toString("utf8", at + 16, at + 16 + chunk.readUInt32LE(at + 12)).replace(/\0+$/, "");
      yield { watch: chunk.readInt32LE(at), mask: chunk.readUInt32LE(at + 4), name };
    }
  }
}

/** Gives `watchOpens` of `Sandbox`, for the files directly in these folders. */
export function opensIn(root: string, folders: () => string[], closing: AbortSignal): Sandbox["watchOpens"] {
  const watched = new Map<number, string>();
  /** False at first, and once a folder has been made anew or events have been lost. */
  let isWhole = false;
  const queue = once(() => {
    const opened =
      process.platform === "linux"
        ? orElse(() => syscall("inotify_init1", NONBLOCK_CLOEXEC), undefined)
        : undefined;
    if (opened !== undefined) closing.addEventListener("abort", () => close(opened));
    return opened;
  });

  function watchAll(from: number): boolean {
    for (const dir of folders())
      watched.set(syscall("inotify_add_watch", from, Buffer.from(`${dir}\0`), IN_OPEN), dir);
    return watched.size > 0;
  }

  function take(from: number): string[] {
    const opened: string[] = [];
    for (const { watch, mask, name } of eventsOf(from)) {
      if (mask & (IN_Q_OVERFLOW | IN_IGNORED)) isWhole = false;
      else if (!(mask & IN_ISDIR)) opened.push(`${watched.get(watch)}/${name}`);
    }
    return opened;
  }

  return () => {
    const from = queue();
    if (from === undefined) return () => undefined;
    take(from);
    isWhole ||= orElse(() => watchAll(from), false);
    const opened = new Set<string>();
    return () => {
      if (closing.aborted) return undefined;
      for (const path of take(from)) opened.add(path);
      return isWhole ? Array.from(opened, (path) => pathFrom(root, path)) : undefined;
    };
  };
}
