import { mkdirSync, readFileSync, renameSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative } from "node:path";
import type { Repairable } from "../model/repairable.ts";
import { statOf } from "../util/disk.ts";
import { isWithin, remove, signatureOf, writing } from "../util/files.ts";
import { foldersUp, pathFrom } from "../util/paths.ts";
import type { Confinement } from "./confine/confine.ts";
import { linkDependencies, type LinkedDependencies } from "./dependencies/linked.ts";
import { storeFor } from "./dependencies/store.ts";
import type { Dependency } from "./dependencies/tree.ts";
import { type Entry, entryAt } from "./entry.ts";
import { copyIn, type Layout } from "./layout.ts";
import { type SandboxFiles, sandboxFiles } from "./sandbox-files.ts";
import { addEntry, inSlices, place, type Snapshot } from "./snapshot.ts";
import { trackFolder } from "./tracked-folder.ts";
import { isLastingViteCache } from "./vite-cache.ts";

export interface Copy {
  /** Stands for the layout's top. */
  dir: string;
  files: SandboxFiles;
  dependencies: LinkedDependencies;
}

interface CopySite {
  /** The folder that gets the copy, and a path that is free to use. */
  parent: string;
  spare: string;
  tmp: string;
  /** What else is repaired along with the copy. */
  others: Repairable[];
  confining: Promise<Pick<Confinement, "hasBroker" | "sparedPackages">>;
  /** As in `LinkJob`. */
  prunes: boolean;
}

/** Makes one worker's copy. */
export async function makeCopy(
  layout: Layout,
  snapshot: Snapshot,
  { parent, tmp, others, confining, ...job }: CopySite,
  signal: AbortSignal,
): Promise<Copy> {
  const { top, copied } = layout;
  const { dir, root } = copyIn(parent, layout);
  const expected = new Map<string, string>();
  await inSlices(snapshot.entries.values(), signal, (entry) => {
    writing(dir, () => place(snapshot, entry, dir));
    expected.set(entry.path, signatureOf(statOf(join(dir, entry.path))));
  });
  const { hasBroker: shares, sparedPackages } = await confining;
  const store = storeFor(copied, shares);
  const dependencies = await linkDependencies(
    { ...job, shares, dependencies: layout.dependencies, top, copied, dir, store },
    signal,
    sparedPackages,
  );
  const around = trackFolder({
    dir: parent,
    expected: new Map([["", signatureOf(statOf(parent))]]),
    spared: (path) => path === basename(dir),
    rebuild: () => place(snapshot, { path: "", kind: "folder", mode: 0o755 }, parent),
  });
  const files = sandboxFiles({
    dir,
    root,
    tmp,
    snapshot,
    expected,
    dependencies,
    others: [around, ...others],
    spared: (path) => dependencies.has(path) || isLastingViteCache(dir, path),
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

const wasWrittenBy = (until: number, path: string): boolean => (statOf(path)?.ctimeMs ?? 0) <= until;

/** Takes the changes in a folder into its snapshot. With `until`, only what was written by that time counts. */
export function takeChanges(
  snapshot: Snapshot,
  dir: string,
  all: Map<string, boolean>,
  until?: number,
): Map<string, Entry | undefined> {
  const early = [...all].filter(([path, exists]) => exists && wasWrittenBy(until ?? 0, join(dir, path)));
  const needed = new Set(early.flatMap(([path]) => foldersUp(path)));
  const taken = new Map<string, Entry | undefined>();
  for (const [path, exists] of all) {
    if (until !== undefined && !needed.has(path)) continue;
    const entry = exists ? entryAt(dir, join(dir, path)) : undefined;
    if (entry?.kind !== "folder" || snapshot.entries.get(path)?.kind !== "folder") {
      remove(join(snapshot.dir, path));
      snapshot.entries.delete(path);
    }
    if (entry) addEntry(snapshot, forAnyCopy(entry, dir), dir);
    taken.set(path, entry);
  }
  return taken;
}

/** Makes the copy's version of a dependency the source of every copy's, or only the files in `written`. */
function shareDependency(
  { dir, dependencies }: Copy,
  dependency: Dependency,
  to: string,
  written?: string[],
): void {
  if (written) dependencies.linkAt(dependency, to);
  for (const path of written ?? [dependency.path]) {
    const target = to + path.slice(dependency.path.length);
    mkdirSync(dirname(target), { recursive: true });
    renameSync(join(dir, path), target);
  }
  dependency.source = to;
}

/**
 * Makes what a command has changed in one copy a part of the snapshot, and so of every copy.
 * With `until`, only what it had written by that time counts. Gives the files that it wrote, from the project's root.
 */
export function shareChanges(from: Copy, all: Copy[], snapshot: Snapshot, until?: number): string[] {
  const { dir, files, dependencies } = from;
  const taken = takeChanges(snapshot, dir, files.changes(), until);
  const inLinked = dependencies
    .writtenFiles()
    .filter((path) => wasWrittenBy(until ?? Infinity, join(dir, path)));
  for (const dependency of dependencies.changed()) {
    const early =
      until === undefined ? undefined : inLinked.filter((path) => isWithin(dependency.path, path));
    const stats = statOf(join(dir, dependency.path));
    if (early?.length === 0 || stats?.isSymbolicLink() || (!stats && !dependency.isBulk)) continue;
    shareDependency(from, dependency, `${snapshot.dir}-${crypto.randomUUID()}`, stats ? early : []);
  }
  for (const copy of all) copy.files.takeAgain(taken.keys());
  const written = [...taken].flatMap(([path, entry]) => (entry?.kind === "file" ? path : []));
  return [...written, ...inLinked].map((path) => pathFrom(files.root, join(dir, path)));
}
