import { existsSync, readlinkSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { entriesOf, isFolder, realPathOf, statOf } from "../util/disk.ts";
import { isWithin } from "../util/files.ts";
import { foldersUp } from "../util/paths.ts";

/** One thing in a sandbox. `path` is from the layout's top; a folder comes before what it holds. */
export type Entry = { path: string; owner?: [uid: number, gid: number] } & (
  | { kind: "folder"; mode: number }
  | { kind: "file"; mode: number; mtimeMs: number }
  | { kind: "link"; target: string; toFolder: boolean }
);

export interface Layout {
  root: string;
  /** The root, or the highest of its ancestors that a copy needs. */
  top: string;
  /** Walks the user's tree as it is read. */
  entries: Iterable<Entry>;
}

/** Never part of a sandbox, at any depth. */
export const LEFT_OUT = new Set([".git", ".mutest"]);

/** Folders of node_modules that tools write to. A copy starts without them, and makes its own. */
const TOOL_CACHE = /^\.(cache|tmp|temp|vite.*|jiti|astro|mf|nx|turbo|experimental-vitest-cache)$/;

/** Beside the root's ancestors, larger files are linked and not copied. */
const MAX_NEIGHBOUR_BYTES = 1024 * 1024;

/** What a copy of the project holds. `skip` names paths to leave out. */
export function copyLayout(root: string, skip: (path: string) => boolean): Layout {
  const above = foldersUp(root).slice(1);
  const repository = [root, ...above].find((dir) => existsSync(join(dir, ".git"))) ?? root;
  const top = above.findLast((dir) => dir === repository || isFolder(join(dir, "node_modules"))) ?? root;
  const mirrored = above.filter((dir) => isWithin(top, dir)).reverse();

  function link(path: string, target: string): Entry {
    return { path: relative(top, path), kind: "link", target, toFolder: isFolder(path) };
  }

  /** A link that leads into the project leads into the copy. */
  function retarget(path: string): Entry {
    const named = resolve(realPathOf(dirname(path)), readlinkSync(path));
    const inside = [named, realPathOf(named)].find((to) => isWithin(root, to) || mirrored.includes(to));
    return link(path, inside === undefined ? named : relative(dirname(path), inside) || ".");
  }

  function* modules(dir: string): Generator<Entry> {
    yield { path: relative(top, dir), kind: "folder", mode: 0o755 };
    const real = realPathOf(dir);
    for (const item of entriesOf(dir)) {
      const path = join(dir, item.name);
      if (TOOL_CACHE.test(item.name)) continue;
      if ((item.name === ".bin" || item.name.startsWith("@")) && isFolder(path)) yield* modules(path);
      else if (item.isSymbolicLink()) yield retarget(path);
      else if (!item.isDirectory()) yield* plain(top, path);
      else yield { path: relative(top, path), kind: "link", target: join(real, item.name), toFolder: true };
    }
  }

  function* project(dir: string): Generator<Entry> {
    yield* plain(top, dir);
    for (const item of entriesOf(dir)) {
      const path = join(dir, item.name);
      if (LEFT_OUT.has(item.name) || skip(path)) continue;
      if (item.name === "node_modules" && isFolder(path)) yield* modules(path);
      else if (item.isSymbolicLink()) yield retarget(path);
      else if (item.isDirectory()) yield* project(path);
      else yield* plain(top, path);
    }
  }

  function* ancestor(dir: string): Generator<Entry> {
    yield* plain(top, dir);
    if (isFolder(join(dir, "node_modules"))) yield* modules(join(dir, "node_modules"));
    if (!isWithin(repository, dir)) return;
    for (const item of entriesOf(dir)) {
      const path = join(dir, item.name);
      if (LEFT_OUT.has(item.name) || item.name === "node_modules" || isWithin(path, root) || skip(path))
        continue;
      if (item.isSymbolicLink()) yield retarget(path);
      else if (item.isDirectory() || (statOf(path)?.size ?? 0) > MAX_NEIGHBOUR_BYTES) yield link(path, path);
      else yield* plain(top, path);
    }
  }

  function* entries(): Generator<Entry> {
    for (const dir of mirrored) yield* ancestor(dir);
    yield* project(root);
  }

  return { root, top, entries: entries() };
}

/** A folder as it stands, links as they are written. */
export function* entriesAsTheyAre(
  top: string,
  skip: (path: string) => boolean,
  path = top,
): Generator<Entry> {
  const stats = statOf(path);
  if (stats?.isSymbolicLink()) {
    yield { path: relative(top, path), kind: "link", target: readlinkSync(path), toFolder: isFolder(path) };
  }
  yield* plain(top, path);
  if (!stats?.isDirectory()) return;
  for (const { name } of entriesOf(path)) {
    if (!skip(join(path, name))) yield* entriesAsTheyAre(top, skip, join(path, name));
  }
}

/** Yields nothing for a socket, a FIFO or a device. */
function* plain(top: string, path: string): Generator<Entry> {
  const stats = statOf(path);
  if (!stats) return;
  const owner: Entry["owner"] = [stats.uid, stats.gid];
  const common = { path: relative(top, path), mode: stats.mode & 0o7777, owner };
  if (stats.isDirectory()) yield { ...common, kind: "folder" };
  else if (stats.isFile()) yield { ...common, kind: "file", mtimeMs: stats.mtimeMs };
}
