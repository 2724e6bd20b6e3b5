// An installed package in a copy is real folders of hard links, so its code sees the copy when it looks around.
import { constants, copyFileSync, linkSync, mkdirSync, readlinkSync, symlinkSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { entriesOf, isFolder, statOf } from "../../util/disk.ts";
import { codeOf } from "../../util/errors.ts";
import { isWithin } from "../../util/files.ts";

export interface Dependency {
  /** From the layout's top. */
  path: string;
  /** The absolute path of the folder that it is made from. */
  source: string;
}

/** Enough to tell whether a package, or the copy of it, has changed. */
export interface LinkedTree {
  source: string;
  /** Its folders and its copied files, as what follows its own path. A linked file cannot differ from its twin. */
  parts: string[];
  entries: number;
  sourceStamp: string;
  copyStamp: string;
}

/** Folders of node_modules that tools write to. A copy starts without them, and makes its own. */
export const TOOL_CACHE = /^\.(cache|tmp|temp|vite.*|jiti|astro|mf|nx|turbo|experimental-vitest-cache)$/;

/** A folder's time changes whenever a name in it comes, goes or is given to another file. */
export function stampOf(dir: string, parts: string[]): string {
  let stamp = "";
  for (const part of parts) {
    const stats = statOf(dir + part);
    stamp += stats ? `${stats.ino} ${stats.mode} ${stats.mtimeMs};` : ";";
  }
  return stamp;
}

/** `home` is where the package lies in the user's tree, and `copied` the folders there that the copy holds. */
export function linkTree(source: string, to: string, home: string, copied: string[]): LinkedTree {
  const parts: string[] = [];
  let entries = 0;

  function file(part: string, shared: boolean): void {
    if (shared && tryLink(source + part, to + part)) return;
    parts.push(part);
    unlessUnreadable(() => copyFileSync(source + part, to + part, constants.COPYFILE_FICLONE));
  }

  function link(part: string): void {
    const from = dirname(home + part);
    const named = resolve(from, readlinkSync(source + part));
    const target = copied.some((dir) => isWithin(dir, named)) ? relative(from, named) || "." : named;
    if (process.platform !== "win32") symlinkSync(target, to + part);
    else if (isFolder(named)) symlinkSync(target, to + part, "junction");
    else copyFileSync(named, to + part);
  }

  function folder(dir: string, shared: boolean): void {
    parts.push(dir);
    mkdirSync(to + dir);
    const holdsPackages = dir.endsWith(`${sep}node_modules`);
    for (const item of entriesOf(source + dir)) {
      const part = dir + sep + item.name;
      entries += 1;
      if (item.isFile()) file(part, shared);
      else if (item.isSymbolicLink()) unlessUnreadable(() => link(part));
      else if (!item.isDirectory() || (holdsPackages && TOOL_CACHE.test(item.name))) continue;
      // Generators write to such folders, as Prisma does to .prisma.
      else folder(part, shared && !(holdsPackages && /^\.(?!bin$)/.test(item.name)));
    }
  }

  folder("", true);
  return { source, parts, entries, sourceStamp: stampOf(source, parts), copyStamp: stampOf(to, parts) };
}

/** It fails across disks, and for another user's file. */
function tryLink(from: string, to: string): boolean {
  try {
    linkSync(from, to);
    return true;
  } catch {
    return false;
  }
}

/** The tests could not have read it either. */
function unlessUnreadable(step: () => void): void {
  try {
    step();
  } catch (error) {
    if (!["ENOENT", "EACCES", "EPERM"].includes(codeOf(error) ?? "")) throw error;
  }
}
