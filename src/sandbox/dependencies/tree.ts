// An installed package in a copy is real folders, so its code sees the copy when it looks around. Under the broker its
// files are hard links, which that replaces before any write. Without one they are copies.
import { chmodSync, type Dirent, linkSync, mkdirSync, readlinkSync, symlinkSync, utimesSync } from "node:fs";
import { basename, dirname, relative, resolve, sep } from "node:path";
import { copyFile } from "../../util/copy-file.ts";
import { entriesOf, isFolder, namesIn, orElse, statOf } from "../../util/disk.ts";
import { codeOf } from "../../util/errors.ts";
import { isWithin, remove } from "../../util/files.ts";
import { isScratchDir } from "../../util/scratch-name.ts";
import { TOOL_CACHE } from "../../util/tool-caches.ts";

/** A package, or anything else that is too large to be copied and checked file by file. */
export interface Dependency {
  /** From the layout's top. */
  path: string;
  /** The absolute path of the folder or file that it is made from. */
  source: string;
  /** Set for the project's own files: a large one, or a large git-ignored folder. */
  isBulk?: boolean;
}

/** Enough to tell where a package, or the copy of it, has changed. */
export interface LinkedTree {
  source: string;
  /**
   * Its folders and its copied files, as what follows its own path, each with its stamps in the source and in the copy.
   * A folder comes before what it holds. A linked file cannot differ from its twin.
   */
  parts: Map<string, [source: string, copy: string]>;
  /** How many names were made for it. */
  entries: number;
}

export interface TreeSite {
  source: string;
  to: string;
  /** Where it lies in the user's tree, and the folders there that the copy holds. */
  home: string;
  copied: string[];
  /** Whether files may be hard links. */
  shares: boolean;
}

/** A folder's time changes whenever a name in it comes, goes or is given to another file. */
export function stampOf(path: string): string {
  const stats = statOf(path);
  return stats ? `${stats.ino} ${stats.mode} ${stats.size} ${stats.mtimeMs}` : "";
}

export const changedInCopy = ({ parts }: LinkedTree, to: string): string[] =>
  [...parts].flatMap(([part, [, copy]]) => (stampOf(to + part) === copy ? [] : part));

export const changedInSource = ({ parts, source }: LinkedTree): string[] =>
  [...parts].flatMap(([part, [stamp]]) => (stampOf(source + part) === stamp ? [] : part));

function itemsOf(dir: string): Dirent[] {
  const holdsPackages = basename(dir) === "node_modules";
  const isLeftOut = ({ name }: Dirent): boolean =>
    name === ".mutest" || isScratchDir(name) || (holdsPackages && TOOL_CACHE.test(name));
  return entriesOf(dir).filter((item) =>
    item.isDirectory() ? !isLeftOut(item) : item.isFile() || item.isSymbolicLink(),
  );
}

/** Makes `to` like the source. Of a tree that is known, it looks only at the parts that are `stale`. */
export function linkTree(
  { source, to, home, copied, shares }: TreeSite,
  known?: LinkedTree,
  stale = [""],
): LinkedTree {
  const tree: LinkedTree = known ?? { source, parts: new Map(), entries: 0 };
  const { parts } = tree;

  function file(part: string): void {
    const isLinked = shares && tryLink(source + part, to + part);
    if (isLinked && part !== "") return void parts.delete(part);
    const stamp = stampOf(source + part);
    if (!isLinked) unlessUnreadable(() => copyFile(source + part, to + part));
    parts.set(part, [stamp, stampOf(to + part)]);
  }

  function link(part: string): void {
    const from = dirname(home + part);
    const named = resolve(from, readlinkSync(source + part));
    const target = copied.some((dir) => isWithin(dir, named)) ? relative(from, named) || "." : named;
    if (process.platform !== "win32") symlinkSync(target, to + part);
    else if (isFolder(named)) symlinkSync(target, to + part, "junction");
    else copyFile(named, to + part);
  }

  function isSound(part: string, item: Dirent): boolean {
    const stats = statOf(to + part);
    if (item.isDirectory()) return parts.has(part) && stats?.isDirectory() === true;
    return (
      item.isFile() &&
      stats?.isFile() === true &&
      (parts.has(part) || stats.ino === statOf(source + part)?.ino)
    );
  }

  function folder(dir: string, isNew: boolean): void {
    const [stamp, { mode = 0o755, mtimeMs = 0 } = {}] = [stampOf(source + dir), statOf(source + dir)];
    parts.set(dir, [stamp, ""]);
    if (isNew) mkdirSync(to + dir, mode | 0o700);
    else chmodSync(to + dir, mode | 0o700);
    const present = new Set(isNew ? [] : namesIn(to + dir));
    for (const item of itemsOf(source + dir)) {
      const part = dir + sep + item.name;
      if (present.delete(item.name)) {
        if (isSound(part, item)) continue;
        drop(part);
      }
      tree.entries += 1;
      if (item.isDirectory()) folder(part, true);
      else if (item.isSymbolicLink()) unlessUnreadable(() => link(part));
      else file(part);
    }
    for (const name of present) drop(dir + sep + name);
    // With the time of its last change, another within one tick of the disk's clock would not show.
    utimesSync(to + dir, mtimeMs / 1000 - 1, mtimeMs / 1000 - 1);
    parts.set(dir, [stamp, stampOf(to + dir)]);
  }

  function drop(part: string): void {
    remove(to + part);
    parts.delete(part);
  }

  for (const part of stale) {
    const [wanted, found] = [statOf(source + part), statOf(to + part)];
    // Its folder has been mended by now, and may have let go of it.
    if (part !== "" && !(wanted && found && parts.has(part.slice(0, part.lastIndexOf(sep))))) {
      parts.delete(part);
    } else if (wanted?.isDirectory() && found?.isDirectory()) {
      folder(part, false);
    } else {
      drop(part);
      if (wanted?.isDirectory()) folder(part, true);
      if (wanted?.isFile()) file(part);
    }
  }
  return tree;
}

/** It fails across disks, and for another user's file. */
const tryLink = (from: string, to: string): boolean => orElse(() => (linkSync(from, to), true), false);

/** The tests could not have read it either. */
function unlessUnreadable(step: () => void): void {
  try {
    step();
  } catch (error) {
    if (!["ENOENT", "EACCES", "EPERM"].includes(codeOf(error) ?? "")) throw error;
  }
}
