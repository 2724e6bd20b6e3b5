import { existsSync, readlinkSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { entriesOf, isFolder, realPathOf, statOf } from "../util/disk.ts";
import { isWithin } from "../util/files.ts";
import { foldersUp } from "../util/paths.ts";
import { type Dependency, TOOL_CACHE } from "./dependencies/tree.ts";
import { type Entry, entryAt } from "./entry.ts";
import { repositoryEntries } from "./git.ts";

/** What a copy of the project holds. The lists are complete once `entries` has been read to its end. */
export interface Layout {
  root: string;
  /** The root, or the highest of its ancestors that a copy needs. */
  top: string;
  /** The top folder of the git repository, or else the root. */
  repository: string;
  /** Walks the user's tree as it is read. */
  entries: Iterable<Entry>;
  /** The installed packages, which are not among the entries. */
  dependencies: Dependency[];
  /** The user's folders that the copy holds whole: the root, some neighbours, and node_modules above the root. */
  copied: string[];
  /** What else lies around the root in its repository. The copy has links to these. */
  neighbours: string[];
  /** Where the project's own links lead out of it. */
  linked: string[];
}

/** Never copied as they are, at any depth. */
export const LEFT_OUT = new Set([".git", ".mutest"]);

/** Folders of node_modules that hold packages in their turn: scopes, and the stores of pnpm, Yarn and Bun. */
const HOLDS_PACKAGES = /^(@.*|node_modules|\.(pnpm|store|bun|deno))$/;

/** Beside the root's ancestors, larger files are linked and not copied. */
const MAX_NEIGHBOUR_BYTES = 1024 * 1024;

/** `used` are paths outside the root that the tests need as part of the copy. `skip` names paths to leave out. */
export function copyLayout(root: string, used: string[], skip: (path: string) => boolean): Layout {
  const above = foldersUp(root).slice(1);
  const repository = [root, ...above].find((dir) => existsSync(join(dir, ".git"))) ?? root;
  const isNeeded = (dir: string): boolean =>
    dir === repository || isFolder(join(dir, "node_modules")) || used.some((path) => dirname(path) === dir);
  const top = above.findLast(isNeeded) ?? root;
  const mirrored = above.filter((dir) => isWithin(top, dir)).reverse();
  const modulesAbove = mirrored
    .map((dir) => join(dir, "node_modules"))
    .filter((dir) => statOf(dir)?.isDirectory());
  const layout: Layout = {
    root,
    top,
    repository,
    entries: entries(),
    dependencies: [],
    copied: [root, ...used, ...modulesAbove],
    neighbours: [],
    linked: [],
  };
  const isInCopy = (path: string): boolean =>
    mirrored.includes(path) || layout.copied.some((dir) => isWithin(dir, path));

  function link(path: string, target: string): Entry {
    return { path: relative(top, path), kind: "link", target, toFolder: isFolder(path) };
  }

  function plain(path: string): Entry[] {
    return [entryAt(top, path)].filter((entry) => entry !== undefined);
  }

  /** A link that leads into the project leads into the copy. */
  function retarget(path: string): Entry {
    const named = resolve(realPathOf(dirname(path)), readlinkSync(path));
    const inside = [named, realPathOf(named)].find(isInCopy);
    if (inside !== undefined) return link(path, relative(dirname(path), inside) || ".");
    if (!/[\\/]node_modules([\\/]|$)/.test(realPathOf(named))) layout.linked.push(realPathOf(named));
    return link(path, named);
  }

  function* modules(dir: string): Generator<Entry> {
    yield { path: relative(top, dir), kind: "folder", mode: 0o755 };
    const real = realPathOf(dir);
    for (const item of entriesOf(dir)) {
      const path = join(dir, item.name);
      if (TOOL_CACHE.test(item.name)) continue;
      if (item.name === ".bin" && isFolder(path)) yield* programs(path);
      else if (item.name.startsWith("@") && isFolder(path)) yield* modules(path);
      else if (item.isSymbolicLink()) yield retarget(path);
      else if (!item.isDirectory()) yield* plain(path);
      // Through a node_modules that is a link, the project itself runs its packages from another place.
      else if (real !== dir) yield link(path, linkTarget(path, join(real, item.name)));
      else if (HOLDS_PACKAGES.test(item.name)) yield* modules(path);
      // Generators write to such folders, as Prisma does to .prisma.
      else if (item.name.startsWith(".")) yield* folder(path);
      else layout.dependencies.push({ path: relative(top, path), source: path });
    }
  }

  function linkTarget(path: string, target: string): string {
    return isInCopy(target) ? relative(dirname(path), target) : target;
  }

  /** pnpm writes scripts here, with the project's absolute path in them. */
  function* programs(dir: string): Generator<Entry> {
    const isOwn = realPathOf(dir) === dir;
    for (const entry of modules(dir))
      yield entry.kind === "file" && isOwn ? { ...entry, namesTop: top } : entry;
  }

  function* whole(path: string): Generator<Entry> {
    const stats = statOf(path);
    if (stats?.isSymbolicLink()) yield retarget(path);
    else yield* stats?.isDirectory() ? folder(path) : plain(path);
  }

  function* folder(dir: string, holds: (path: string) => Iterable<Entry> = whole): Generator<Entry> {
    yield* plain(dir);
    for (const { name } of entriesOf(dir)) {
      const path = join(dir, name);
      if (name === ".git") yield* repositoryEntries(path, relative(top, path));
      else if (LEFT_OUT.has(name) || skip(path)) continue;
      else if (name === "node_modules" && isFolder(path)) yield* modules(path);
      else yield* holds(path);
    }
  }

  function* neighbour(path: string): Generator<Entry> {
    if (isWithin(path, root)) return;
    if (used.includes(path)) return yield* whole(path);
    if (!isWithin(repository, path)) return;
    const stats = statOf(path);
    if (!stats?.isDirectory() && (stats?.size ?? 0) <= MAX_NEIGHBOUR_BYTES) return yield* whole(path);
    layout.neighbours.push(path);
    yield link(path, path);
  }

  function* entries(): Generator<Entry> {
    for (const dir of mirrored) yield* folder(dir, neighbour);
    yield* folder(root);
  }

  return layout;
}
