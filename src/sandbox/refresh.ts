// Brings a snapshot up to date with the user's tree, for a session that outlives their edits.
import { readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { orElse, statOf } from "../util/disk.ts";
import { remove, sameBytes } from "../util/files.ts";
import { pathFrom } from "../util/paths.ts";
import { pathsBelow } from "./bulk.ts";
import type { Entry } from "./entry.ts";
import type { Layout } from "./layout.ts";
import { addEntry, type Snapshot } from "./snapshot.ts";

export interface Change {
  /** From the project root. */
  file: string;
  /** `edited` is for a file with other bytes. Anything else, such as a new or a deleted file, is `moved`. */
  kind: "edited" | "moved";
  /** The bytes that an edited file had. */
  before?: Buffer;
}

function isSame(old: Entry, now: Entry, { dir }: Snapshot, top: string): boolean {
  if (old.kind === "link" || now.kind === "link")
    return old.kind === "link" && now.kind === "link" && old.target === now.target;
  if (old.kind !== now.kind || old.mode !== now.mode) return false;
  if (old.kind !== "file" || now.kind !== "file") return true;
  const { origin = { path: join(top, now.path) } } = now;
  if ("text" in origin) return JSON.stringify(old.origin) === JSON.stringify(origin);
  if (old.signature !== undefined && old.signature === now.signature) return true;
  return sameBytes(join(dir, now.path), origin.path);
}

/** All of a layout that a copy is built around, and that cannot be changed afterwards. */
const frameOf = ({ top, dependencies, copied, neighbours, linked }: Layout): string =>
  JSON.stringify([top, dependencies, copied, neighbours, linked]);

/**
 * Gives what has changed, by its path in the snapshot. `now` is a layout whose entries have not been read yet.
 * Undefined, with the snapshot left as it was, when only a new copy will do, as after an install.
 */
export function refreshSnapshot(
  snapshot: Snapshot,
  old: Layout,
  now: Layout,
): Map<string, Change> | undefined {
  const { top, root } = now;
  const current = new Map<string, Entry>();
  for (const entry of now.entries)
    if (entry.kind === "folder" || !current.has(entry.path)) current.set(entry.path, entry);

  const changed = [...snapshot.entries.keys()].filter((path) => !current.has(path));
  for (const [path, entry] of current) {
    const known = snapshot.entries.get(path);
    // The newer entry saves the next refresh from comparing the bytes.
    if (known && isSame(known, entry, snapshot, top)) snapshot.entries.set(path, entry);
    else changed.push(path);
  }
  const isInstalled = (path: string): boolean => path.split(sep).includes("node_modules");
  if (frameOf(old) !== frameOf(now) || changed.some(isInstalled)) return undefined;

  const changes = new Map<string, Change>();
  for (const path of changed) {
    const [known, entry] = [snapshot.entries.get(path), current.get(path)];
    const isEdit = known?.kind === "file" && entry?.kind === "file";
    const before = isEdit ? orElse(() => readFileSync(join(snapshot.dir, path)), undefined) : undefined;
    if (known?.kind !== "folder" || entry?.kind !== "folder") {
      remove(join(snapshot.dir, path));
      snapshot.entries.delete(path);
    }
    if (entry) addEntry(snapshot, entry, top);
    // A file that cannot be read is in no snapshot.
    if (!known && !snapshot.entries.has(path)) continue;
    changes.set(path, { file: pathFrom(root, join(top, path)), kind: isEdit ? "edited" : "moved", before });
  }
  return changes;
}

/** Gives a function that lists the bulk in which anything has changed since its last call, or since now. */
export function watchBulk({ root, dependencies }: Layout): () => Change[] {
  let lookedAt = Date.now();
  return () => {
    // The disk's clock lags a little.
    const since = lookedAt - 20;
    lookedAt = Date.now();
    function hasChanged(source: string): boolean {
      for (const path of pathsBelow(source)) if ((statOf(path)?.mtimeMs ?? Infinity) >= since) return true;
      return false;
    }
    return dependencies
      .filter(({ isBulk, source }) => isBulk && hasChanged(source))
      .map(({ source }) => ({ file: pathFrom(root, source), kind: "moved" }));
  };
}
