import { existsSync, readlinkSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { readText } from "../model/source.ts";
import type { CopiedPackage } from "../project/copied-packages.ts";
import { entriesOf, isFolder, obstacleToWritingIn, realPathOf, statOf } from "../util/disk.ts";
import { isWithin } from "../util/files.ts";
import { foldersUp, pathFrom } from "../util/paths.ts";
import { isScratchDir } from "../util/scratch-name.ts";
import { TOOL_CACHE } from "../util/tool-caches.ts";
import { LARGE_FILE_BYTES, LEFT_OUT } from "./bulk.ts";
import type { Dependency } from "./dependencies/tree.ts";
import { type Entry, entryAt } from "./entry.ts";
import { repositoryEntries } from "./git.ts";
import { movedPnpData, PNP_DATA } from "./plug-and-play.ts";

/** Something outside the root that the tests use. For `home`, the files of that folder are copied to the private home. */
export interface Neighbour {
  path: string;
  as: "copy" | "link" | "home";
}

interface Wanted {
  neighbours: Neighbour[];
  /** These two are from the root. */
  bulk: string[];
  sources: { has(file: string): boolean };
  /** Installed packages that make way for a link to their source, so that tests which import one meet its mutants. */
  relinked?: CopiedPackage[];
  /** The folder that gets a copy. All of those lie equally deep. */
  parent?: string;
}

/** What a copy of the project holds. The lists are complete once `entries` has been read to its end. */
export interface Layout {
  root: string;
  /** The root, or the highest of its ancestors that a copy needs. */
  top: string;
  /** The top folder of the git repository, or else the root. */
  repository: string;
  /** Walks the user's tree as it is read. */
  entries: Iterable<Entry>;
  /** The installed packages and the bulk, which are not among the entries. */
  dependencies: Dependency[];
  /** The user's folders that the copy holds whole: the root, some neighbours, and node_modules above the root. */
  copied: string[];
  /** What else lies around the root in its repository. The copy has links to these. */
  neighbours: string[];
  /** Where the project's own links lead out of it. */
  linked: string[];
  /** The folders of packages, elsewhere, that some of those links lead into. */
  linkedModules: Set<string>;
}

/** Folders of node_modules that hold packages in their turn: scopes, and the stores of pnpm, Yarn and Bun. */
const HOLDS_PACKAGES = /^(@.*|node_modules|\.(pnpm|store|bun|deno))$/;

/** Beside the root's ancestors, larger or further files are linked and not copied. */
const MAX_NEIGHBOUR_BYTES = 1024 * 1024;
const MAX_NEIGHBOUR_FILES = 1000;

/** Folders keep their names, which tests and tools may go by. */
export function copyIn(
  parent: string,
  { top, root }: Pick<Layout, "top" | "root">,
): { dir: string; root: string } {
  const dir = join(parent, basename(top) || "top");
  return { dir, root: join(dir, relative(top, root)) };
}

export function copyLayout(
  root: string,
  { neighbours, bulk, sources, relinked = [], parent }: Wanted,
): Layout {
  const pathsAs = (kind: Neighbour["as"]): string[] =>
    neighbours.flatMap(({ path, as }) => (as === kind ? path : []));
  const [used, named] = [pathsAs("copy"), pathsAs("link")];
  const above = foldersUp(root).slice(1);
  const repository = [root, ...above].find((dir) => existsSync(join(dir, ".git"))) ?? root;
  const meetings = [...used, ...named].map((path) => above.find((dir) => isWithin(dir, dirname(path))));
  const isNeeded = (dir: string): boolean =>
    dir === repository || isFolder(join(dir, "node_modules")) || meetings.includes(dir);
  const top = above.findLast(isNeeded) ?? root;
  /** The folders on the way to the root and to each copied neighbour, from the top down. */
  const mirrored = [...new Set([root, ...used].flatMap((path) => foldersUp(path).slice(1).reverse()))].filter(
    (dir) => isWithin(top, dir) && ![root, ...used].some((each) => isWithin(each, dir)),
  );
  // Tests write to a copy of a read-only project, as its build does, like they would to a checkout.
  const isLocked = obstacleToWritingIn(root) !== undefined;
  let neighbourFiles = 0;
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
    linkedModules: new Set(),
  };
  const isInCopy = (path: string): boolean =>
    mirrored.includes(path) || layout.copied.some((dir) => isWithin(dir, path));

  function link(path: string, target: string): Entry {
    return { path: relative(top, path), kind: "link", target, toFolder: isFolder(path) };
  }

  function plain(path: string): Entry[] {
    const entry = entryAt(top, path);
    if (entry?.kind === "file" && parent && dirname(path) === root && PNP_DATA.test(basename(path))) {
      const text = movedPnpData(readText(path), root, copyIn(parent, layout).root);
      return [{ ...entry, origin: { text } }];
    }
    if (entry?.kind === "file" && isLocked) return [{ ...entry, mode: entry.mode | 0o200, isUnlocked: true }];
    return entry ? [entry] : [];
  }

  function noteLinked(real: string): void {
    const modules = /^.*?[\\/]node_modules(?=[\\/]|$)/.exec(real)?.[0];
    if (modules === undefined) layout.linked.push(real);
    else layout.linkedModules.add(modules);
  }

  /** A link that leads into the project leads into the copy. */
  function retarget(path: string): Entry {
    const named = resolve(realPathOf(dirname(path)), readlinkSync(path));
    const inside = [named, realPathOf(named)].find(isInCopy);
    if (inside !== undefined) return link(path, relative(dirname(path), inside) || ".");
    noteLinked(realPathOf(named));
    return link(path, named);
  }

  function* modules(dir: string): Generator<Entry> {
    yield { path: relative(top, dir), kind: "folder", mode: 0o755 };
    const real = realPathOf(dir);
    for (const item of entriesOf(dir)) {
      const path = join(dir, item.name);
      if (TOOL_CACHE.test(item.name)) continue;
      const source = relinked.find(({ installed }) => installed === path)?.source;
      if (source) yield link(path, relative(dir, source));
      else if (item.name === ".bin" && isFolder(path)) yield* programs(path);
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
    if (isInCopy(target)) return relative(dirname(path), target);
    return (noteLinked(target), target);
  }

  /** pnpm writes scripts here, with the project's absolute path in them. */
  function* programs(dir: string): Generator<Entry> {
    const isOwn = realPathOf(dir) === dir;
    for (const entry of modules(dir))
      yield entry.kind === "file" && isOwn ? { ...entry, namesTop: top } : entry;
  }

  function* whole(path: string): Generator<Entry> {
    const stats = statOf(path);
    const isLarge = stats?.isFile() && stats.size >= LARGE_FILE_BYTES && !sources.has(pathFrom(root, path));
    if (stats?.isSymbolicLink()) yield retarget(path);
    else if (isLarge || (stats?.isDirectory() && bulk.includes(pathFrom(root, path))))
      layout.dependencies.push({ path: relative(top, path), source: path, isBulk: true });
    else yield* stats?.isDirectory() ? folder(path) : plain(path);
  }

  function* folder(dir: string, holds: (path: string) => Iterable<Entry> = whole): Generator<Entry> {
    yield* plain(dir);
    for (const { name } of entriesOf(dir)) {
      const path = join(dir, name);
      if (name === ".git") yield* repositoryEntries(path, relative(top, path));
      else if (LEFT_OUT.has(name) || isScratchDir(path)) continue;
      else if (name === "node_modules" && isFolder(path)) yield* modules(path);
      else yield* holds(path);
    }
  }

  function* neighbour(path: string): Generator<Entry> {
    if (path === root || mirrored.includes(path)) return;
    if (used.includes(path)) return yield* whole(path);
    // On the way to a neighbour, all stays within reach that was so by its real path.
    if (!isWithin(repository, path) && !named.includes(path) && above.includes(dirname(path))) return;
    const stats = statOf(path);
    const isSmall = !stats?.isDirectory() && (stats?.size ?? 0) <= MAX_NEIGHBOUR_BYTES;
    if (isSmall && isWithin(repository, path) && ++neighbourFiles <= MAX_NEIGHBOUR_FILES)
      return yield* whole(path);
    layout.neighbours.push(path);
    yield link(path, path);
  }

  function* entries(): Generator<Entry> {
    for (const dir of mirrored) yield* folder(dir, neighbour);
    yield* folder(root);
  }

  return layout;
}
