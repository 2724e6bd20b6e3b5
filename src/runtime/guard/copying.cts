// A sandbox has links to much that is the user's. Such a link becomes a private copy just before a write through it.
import type { Copying } from "./bounds.ts" with { "resolution-mode": "import" };

const fs: typeof import("node:fs") = require("node:fs");
const { dirname, join, resolve, sep }: typeof import("node:path") = require("node:path");
// Tests may replace any of these.
const { copyFileSync, existsSync, lstatSync, mkdirSync, readdirSync, readlinkSync } = fs;
const { renameSync, rmSync, symlinkSync, unlinkSync, utimesSync } = fs;
const realPathOf = fs.realpathSync.native;

const SMALL = { entries: 500, bytes: 32 * 2 ** 20 };
/** A write that needs a larger file copied fails. */
const LARGEST_FILE_BYTES = 2 ** 30;

function isSmall(top: string): boolean {
  const paths = [top];
  let bytes = 0;
  // An array's loop visits what is added on the way.
  for (const path of paths) {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    const names = stats?.isDirectory() ? readdirSync(path) : [];
    bytes += stats?.size ?? 0;
    if (paths.length + names.length > SMALL.entries || bytes > SMALL.bytes) return false;
    paths.push(...names.map((name) => join(path, name)));
  }
  return true;
}

function copyFile(from: string, to: string): void {
  const { size, atime, mtime } = lstatSync(from);
  if (size > LARGEST_FILE_BYTES) throw new Error(`${from} is too large to copy.`);
  copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
  utimesSync(to, atime, mtime);
}

function copyWhole(top: string, from: string, to: string): void {
  const stats = lstatSync(from);
  if (stats.isFile()) return copyFile(from, to);
  if (stats.isDirectory()) {
    mkdirSync(to, stats.mode | 0o700);
    for (const name of readdirSync(from)) copyWhole(top, join(from, name), join(to, name));
    return;
  }
  const target = stats.isSymbolicLink() ? readlinkSync(from) : from;
  const named = resolve(dirname(from), target);
  symlinkSync(named.startsWith(top + sep) ? target : named, to);
}

/** False if a part of it cannot be read, or goes meanwhile. */
function copiedWhole(from: string, to: string): boolean {
  try {
    return isSmall(from) && (copyWhole(from, from, to), true);
  } catch {
    rmSync(to, { recursive: true, force: true });
    return false;
  }
}

function copyUp(link: string): void {
  if (!existsSync(link)) return unlinkSync(link);
  const [real, copy] = [realPathOf(link), `${link}.mutest-${process.pid}`];
  const stats = lstatSync(real);
  if (stats.isFile()) {
    copyFile(real, copy);
  } else if (!stats.isDirectory()) {
    throw new Error(`${real} is neither a file nor a folder.`);
  } else if (!copiedWhole(real, copy)) {
    const items = readdirSync(real, { withFileTypes: true });
    mkdirSync(copy, stats.mode | 0o700);
    for (const item of items)
      symlinkSync(join(real, item.name), join(copy, item.name), item.isDirectory() ? "junction" : "file");
  }
  if (stats.isDirectory()) unlinkSync(link);
  renameSync(copy, link);
}

module.exports = { isSmall, copyFile, copyUp } satisfies Copying;
