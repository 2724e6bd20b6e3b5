// Linking and removing a large node_modules takes a second or two for each copy. So a copy's packages are moved to
// the user's cache folder after a run, and the next run mends what has changed.
import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { namesIn, orElse, statOf } from "../../util/disk.ts";
import { remove } from "../../util/files.ts";
import { userCacheDir } from "../../util/user-cache.ts";
import type { LinkedTree } from "./tree.ts";

/** Fewer entries than this are linked again in less time than it takes to notice. */
const WORTH_KEEPING = 5000;
const KEPT_PROJECTS = 8;
const KEPT_MS = 7 * 24 * 60 * 60 * 1000;
const INDEX = "index-2";

/** One copy's packages by their paths. The folder of each is named for its place in the list. */
type Index = [path: string, tree: LinkedTree][];

const storeDir = (): string => join(userCacheDir(), "dependencies");

/** The folder for the packages of one project. Links in them depend on which folders the copy holds. */
export function storeFor(copied: string[], shares: boolean): string {
  return join(
    storeDir(),
    createHash("sha256")
      .update([shares, ...copied].join("\0"))
      .digest("hex")
      .slice(0, 16),
  );
}

function tryRename(from: string, to: string): boolean {
  return orElse(() => (renameSync(from, to), true), false);
}

/** Takes one stored copy out of the store, to `dir`. The result moves a package from it, if it has that one. */
export function takeStored(
  store: string,
  dir: string,
): (path: string, source: string, to: string) => LinkedTree | undefined {
  const taken = namesIn(store).some((name) => tryRename(join(store, name), dir));
  const stored = orElse(() => {
    const index = taken ? (deserialize(readFileSync(join(dir, INDEX))) as Index) : [];
    return new Map(index.map(([path, tree], place) => [path, { tree, at: join(dir, String(place)) }]));
  }, undefined);
  return (path, source, to) => {
    const { tree, at = "" } = stored?.get(path) ?? {};
    return tree?.source === source && tryRename(at, to) ? tree : undefined;
  };
}

/** Moves the packages of the copy at `top` to the store, by way of `dir`. What cannot be moved is left. */
export function putStored(store: string, dir: string, top: string, index: Index): void {
  const entries = index.reduce((sum, [, tree]) => sum + tree.entries, 0);
  // A junction holds an absolute path, and so cannot be moved.
  if (entries < WORTH_KEEPING || process.platform === "win32") return;
  try {
    mkdirSync(store, { recursive: true, mode: 0o700 });
    mkdirSync(dir);
    for (const [place, [path]] of index.entries()) tryRename(join(top, path), join(dir, String(place)));
    writeFileSync(join(dir, INDEX), serialize(index));
    renameSync(dir, join(store, randomUUID()));
  } catch {
    // The next run links them again.
  }
}

/** Removes the packages of the projects that have not been run for a week, and of all but the latest few. */
export function pruneStore(own: string): void {
  const others = namesIn(storeDir())
    .map((name) => join(storeDir(), name))
    .filter((dir) => dir !== own)
    .map((dir) => ({ dir, usedAt: statOf(dir)?.mtimeMs ?? 0 }))
    .sort((a, b) => b.usedAt - a.usedAt);
  for (const [rank, { dir, usedAt }] of others.entries()) {
    if (rank >= KEPT_PROJECTS - 1 || Date.now() - usedAt > KEPT_MS) orElse(() => remove(dir), undefined);
  }
}
