import {
  chmodSync,
  chownSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { copyFile, copyFileInSteps } from "../util/copy-file.ts";
import { statOf } from "../util/disk.ts";
import { codeOf, isDiskFull } from "../util/errors.ts";
import { diskFullError } from "../util/files.ts";
import { escapeRegExp } from "../util/text.ts";
import type { Entry } from "./entry.ts";

/**
 * The project as it was when the run began. Sandboxes are made and repaired from it,
 * so the user may go on editing meanwhile.
 */
export interface Snapshot {
  /** Holds the files; links are only listed. */
  dir: string;
  entries: Map<string, Entry>;
}

export async function takeSnapshot(
  top: string,
  entries: Iterable<Entry>,
  dir: string,
  signal: AbortSignal,
): Promise<Snapshot> {
  const snapshot: Snapshot = { dir, entries: new Map() };
  function* steps(): Generator<void> {
    for (const entry of entries) {
      // A project that lies inside a node_modules meets that folder's files twice.
      if (entry.kind === "folder" || !snapshot.entries.has(entry.path)) yield* adding(snapshot, entry, top);
      yield;
    }
  }
  await inSlices(steps(), signal, () => {});
  return snapshot;
}

function* adding({ dir, entries }: Snapshot, entry: Entry, top: string): Generator<void> {
  const to = join(dir, entry.path);
  try {
    if (entry.kind === "folder") mkdirSync(to, { recursive: true });
    if (entry.kind === "file") {
      const { origin = { path: join(top, entry.path) } } = entry;
      if ("text" in origin) writeFileSync(to, origin.text);
      else yield* copyFileInSteps(origin.path, to, entry.mtimeMs);
    }
    entries.set(entry.path, entry);
  } catch (error) {
    if (isDiskFull(error)) throw diskFullError(dir);
    // The tests could not have read it either.
    if (!["ENOENT", "EACCES", "EPERM"].includes(codeOf(error) ?? "")) throw error;
  }
}

/** Takes an entry in from the tree at `top`. */
export function addEntry(snapshot: Snapshot, entry: Entry, top: string): void {
  Array.from(adding(snapshot, entry, top));
}

/** Latin-1 gives every byte back, whatever the text's encoding is. A binary file is left as it is. */
function relocated(bytes: Buffer, from: string, to: string): Buffer {
  if (bytes.includes(0)) return bytes;
  const asBytes = (path: string): string => Buffer.from(path).toString("latin1");
  const pattern = new RegExp(`(?<![\\w.-])${escapeRegExp(asBytes(from))}(?![\\w.-])`, "g");
  return Buffer.from(
    bytes.toString("latin1").replace(pattern, () => asBytes(to)),
    "latin1",
  );
}

/** Makes one entry under `top`. Only a folder may be there already. */
export function place(snapshot: Snapshot, entry: Entry, top: string): void {
  const path = join(top, entry.path);
  if (entry.kind === "file" && entry.namesTop) {
    const bytes = relocated(readFileSync(join(snapshot.dir, entry.path)), entry.namesTop, top);
    writeFileSync(path, bytes, { flag: "wx", mode: entry.mode });
    utimesSync(path, entry.mtimeMs / 1000, entry.mtimeMs / 1000);
  } else if (entry.kind === "file") {
    copyFile(join(snapshot.dir, entry.path), path, entry.mtimeMs);
    if (entry.isUnlocked) chmodSync(path, entry.mode);
  } else if (entry.kind === "folder") {
    mkdirSync(path, { recursive: true });
    chmodSync(path, entry.mode | 0o700);
  } else {
    try {
      symlinkSync(entry.target, path, entry.toFolder ? "junction" : "file");
    } catch (error) {
      // Windows lets few users link to a file.
      if (codeOf(error) !== "EPERM") throw error;
      const target = resolve(dirname(path), entry.target);
      const stats = statOf(target);
      if (stats?.isFile()) copyFile(target, path, stats.mtimeMs);
    }
  }
  keepOwner(entry, path);
}

/** Root, as in a container, must not take over the files that it puts back. */
export function keepOwner({ owner }: Entry, path: string): void {
  if (process.getuid?.() !== 0 || !owner?.some(Boolean)) return;
  try {
    chownSync(path, ...owner);
  } catch {
    // Some disks, and some containers, know no other owner.
  }
}

/** Synchronous calls copy small files fastest. The pauses let signals and other workers be heard. */
export async function inSlices<T>(
  items: Iterable<T>,
  signal: AbortSignal,
  step: (item: T) => void,
): Promise<void> {
  signal.throwIfAborted();
  let since = performance.now();
  for (const item of items) {
    step(item);
    if (performance.now() - since < 20) continue;
    await setImmediate();
    signal.throwIfAborted();
    since = performance.now();
  }
}
