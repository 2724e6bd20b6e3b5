// A project may have far more git-ignored files than its own: caches, builds, uploads. Any of them may be a test's
// input, so a copy has them all. But it links the large folders like packages, and checks only their folders' times.
import type { Stats } from "node:fs";
import { join, posix, sep } from "node:path";
import { entriesOf, statOf } from "../util/disk.ts";
import { isScratchDir } from "../util/scratch-name.ts";

/** So many files and folders of those that git ignores are treated like any other. */
const COPIED_ENTRIES = 1000;

/** A file of this size is linked too, whether or not git ignores it. */
export const LARGE_FILE_BYTES = 16 * 2 ** 20;

/** Never copied as they are, at any depth. */
export const LEFT_OUT = new Set([".git", ".mutest"]);

const isApart = (name: string): boolean =>
  name === "node_modules" || LEFT_OUT.has(name) || isScratchDir(name);

/** Each path at and below `path`, but for packages and repositories. */
export function* pathsBelow(path: string, isFolder = statOf(path)?.isDirectory()): Generator<string> {
  yield path;
  for (const item of isFolder ? entriesOf(path) : [])
    if (!isApart(item.name)) yield* pathsBelow(path + sep + item.name, item.isDirectory());
}

export function* filesBelow(path: string): Generator<[path: string, stats: Stats]> {
  for (const each of pathsBelow(path)) {
    const stats = statOf(each);
    if (stats && !stats.isDirectory()) yield [each, stats];
  }
}

function countUpTo(limit: number, dir: string): number {
  let count = 0;
  for (const _ of pathsBelow(dir)) if (++count > limit) break;
  return count;
}

/** `own` are the files that git does not ignore, and those to mutate. All paths are from the root. */
export function bulkFolders(root: string, own: Iterable<string>): string[] {
  const ownFolders = new Set(["."]);
  for (const file of own) {
    // Such a file only keeps a folder of ignored files in git.
    if (/(^|\/)(\.gitkeep|\.keep|\.gitignore|README[^/]*)$/i.test(file)) continue;
    for (let dir = posix.dirname(file); !ownFolders.has(dir); dir = posix.dirname(dir)) ownFolders.add(dir);
  }
  const ignored = [...ownFolders]
    .flatMap((dir) =>
      entriesOf(join(root, dir)).flatMap((item) =>
        item.isDirectory() && !isApart(item.name) ? posix.join(dir, item.name) : [],
      ),
    )
    .filter((dir) => !ownFolders.has(dir))
    .map((dir) => ({ dir, count: countUpTo(COPIED_ENTRIES, join(root, dir)) }));
  let copied = 0;
  return ignored
    .sort((a, b) => a.count - b.count)
    .flatMap(({ dir, count }) => ((copied += count) > COPIED_ENTRIES ? dir : []));
}
