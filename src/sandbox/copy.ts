import { readFileSync, renameSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative } from "node:path";
import { statOf } from "../util/disk.ts";
import { isWithin, remove, signatureOf, writing } from "../util/files.ts";
import { foldersUp, pathFrom } from "../util/paths.ts";
import { linkDependencies, type LinkedDependencies } from "./dependencies/linked.ts";
import { storeFor } from "./dependencies/store.ts";
import { type Entry, entryAt } from "./entry.ts";
import type { Layout } from "./layout.ts";
import { type SandboxFiles, sandboxFiles, VITE_CACHE } from "./sandbox-files.ts";
import { addEntry, inSlices, place, type Snapshot } from "./snapshot.ts";

export interface Copy {
  /** Stands for the layout's top. */
  dir: string;
  files: SandboxFiles;
  dependencies: LinkedDependencies;
}

/** Makes one worker's copy in the run's folder. Folders keep their names, which tests and tools may go by. */
export async function makeCopy(
  { top, root, copied, ...layout }: Layout,
  snapshot: Snapshot,
  { scratch, index }: { scratch: string; index: number },
  signal: AbortSignal,
): Promise<Copy> {
  const dir = join(scratch, String(index), basename(top));
  const expected = new Map<string, string>();
  await inSlices(snapshot.entries.values(), signal, (entry) => {
    writing(dir, () => place(snapshot, entry, dir));
    expected.set(entry.path, signatureOf(statOf(join(dir, entry.path))));
  });
  const dependencies = await linkDependencies({
    dependencies: layout.dependencies,
    top,
    copied,
    dir,
    spare: join(scratch, `d${index}`),
    store: storeFor(copied),
    prunes: index === 0,
  });
  const files = sandboxFiles({
    dir,
    root: join(dir, relative(top, root)),
    tmp: join(scratch, `t${index}`),
    snapshot,
    expected,
    dependencies,
    spared: (path) => dependencies.has(path) || VITE_CACHE.test(path),
  });
  return { dir, files, dependencies };
}

/** What a command wrote may name the copy that it ran in. */
function forAnyCopy(entry: Entry, dir: string): Entry {
  const path = join(dir, entry.path);
  if (entry.kind === "file" && readFileSync(path).includes(dir)) return { ...entry, namesTop: dir };
  if (entry.kind !== "link" || !isAbsolute(entry.target) || !isWithin(dir, entry.target)) return entry;
  return { ...entry, target: relative(dirname(path), entry.target) || "." };
}

function writtenBy(until: number, { dir, files }: Copy): Map<string, boolean> {
  const changes = [...files.changes()];
  const early = changes.filter(
    ([path, exists]) => exists && (statOf(join(dir, path))?.ctimeMs ?? 0) <= until,
  );
  const needed = new Set(early.flatMap(([path]) => foldersUp(path)));
  return new Map(changes.filter(([path]) => needed.has(path)));
}

/**
 * Makes what a command has changed in one copy a part of the snapshot, and so of every copy.
 * With `until`, only what it had written by that time counts. Gives the files that it wrote, from the project's root.
 */
export function shareChanges(from: Copy, all: Copy[], snapshot: Snapshot, until?: number): string[] {
  const changes = until === undefined ? from.files.changes() : writtenBy(until, from);
  const written: string[] = [];
  for (const [path, exists] of changes) {
    const entry = exists ? entryAt(from.dir, join(from.dir, path)) : undefined;
    if (entry?.kind !== "folder" || snapshot.entries.get(path)?.kind !== "folder") {
      remove(join(snapshot.dir, path));
      snapshot.entries.delete(path);
    }
    if (entry) addEntry(snapshot, forAnyCopy(entry, from.dir), from.dir);
    if (entry?.kind === "file") written.push(pathFrom(from.files.root, join(from.dir, path)));
  }
  for (const dependency of from.dependencies.changed()) {
    if (until !== undefined || !statOf(join(from.dir, dependency.path))?.isDirectory()) continue;
    dependency.source = `${snapshot.dir}-${crypto.randomUUID()}`;
    renameSync(join(from.dir, dependency.path), dependency.source);
  }
  for (const { files } of all) files.takeAgain(changes.keys());
  return written;
}
