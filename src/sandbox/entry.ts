import { readlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { entriesOf, isFolder, statOf } from "../util/disk.ts";
import { signatureOf } from "../util/files.ts";

/** One thing in a sandbox. `path` is from the layout's top; a folder comes before what it holds. */
export type Entry = { path: string; owner?: [uid: number, gid: number] } & (
  | { kind: "folder"; mode: number }
  | FileEntry
  | { kind: "link"; target: string; toFolder: boolean }
);

interface FileEntry {
  kind: "file";
  mode: number;
  mtimeMs: number;
  /** Set when the mode lets its owner write, and the original's does not. */
  isUnlocked?: boolean;
  /** Differs after any write. A file that has just been written has none: another write may get the same time. */
  signature?: string;
  /** Where its bytes come from, when that is not the same path in the user's tree. */
  origin?: { path: string } | { text: string };
  /** The absolute path of a top folder that its text names. Each copy puts its own there. */
  namesTop?: string;
}

/** The coarsest clock of a disk ticks this often. */
const TICK_MS = 2000;

/** A folder as it stands, links as they are written. */
export function* entriesAsTheyAre(
  top: string,
  skip: (path: string) => boolean,
  path = top,
): Generator<Entry> {
  const entry = entryAt(top, path);
  if (entry) yield entry;
  if (entry?.kind !== "folder") return;
  for (const { name } of entriesOf(path)) {
    if (!skip(join(path, name))) yield* entriesAsTheyAre(top, skip, join(path, name));
  }
}

/** Undefined for a socket, a FIFO or a device. */
export function entryAt(top: string, at: string): Entry | undefined {
  const stats = statOf(at);
  const path = relative(top, at);
  if (!stats) return undefined;
  if (stats.isSymbolicLink()) return { path, kind: "link", target: readlinkSync(at), toFolder: isFolder(at) };
  const owner: Entry["owner"] = [stats.uid, stats.gid];
  const common = { path, mode: stats.mode & 0o7777, owner };
  if (stats.isDirectory()) return { ...common, kind: "folder" };
  const signature = Date.now() - stats.ctimeMs > TICK_MS ? signatureOf(stats) : undefined;
  return stats.isFile() ? { ...common, kind: "file", mtimeMs: stats.mtimeMs, signature } : undefined;
}
