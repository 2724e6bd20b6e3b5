import { join, posix } from "node:path";
import ignore, { type Ignore } from "ignore";
import { readText } from "../../model/source.ts";
import { entriesOf, statOf } from "../../util/disk.ts";
import { gitFiles } from "./git.ts";
import { below } from "./paths.ts";

const neverEntered = new Set(["node_modules", ".git", ".mutest"]);

/**
 * The project's files that are not git-ignored, sorted. Links are not followed: what one points to is either listed
 * under its own name or no part of the project.
 */
export function projectFiles(root: string): string[] {
  return filesUnder(root, ".").sort();
}

function filesUnder(root: string, dir: string): string[] {
  const entries = gitFiles(join(root, dir), "all").map((entry) => posix.join(dir, entry));
  // No git, no repository, or a repository that ignores the whole project. An empty submodule lists itself.
  if (entries.every((entry) => entry === dir)) return walk(root, dir, []);
  // Git still lists the files of a folder that has since been replaced by a link.
  const folders = new Map([[dir, true]]);
  const isRealFolder = (folder: string): boolean => {
    const real =
      folders.get(folder) ??
      (isRealFolder(posix.dirname(folder)) && statOf(join(root, folder))?.isDirectory() === true);
    folders.set(folder, real);
    return real;
  };
  return entries.flatMap((entry) => {
    if (!isRealFolder(posix.dirname(entry))) return [];
    if (entry.split("/").some((name) => neverEntered.has(name))) return [];
    const stats = statOf(join(root, entry));
    return stats?.isFile() ? [entry] : stats?.isDirectory() ? filesUnder(root, entry) : [];
  });
}

interface IgnoreFile {
  dir: string;
  rules: Ignore;
}

function walk(root: string, dir: string, outer: IgnoreFile[]): string[] {
  const entries = entriesOf(join(root, dir));
  const ignoreFiles = entries.some((entry) => entry.name === ".gitignore" && entry.isFile())
    ? [{ dir, rules: rulesOf(join(root, dir, ".gitignore")) }, ...outer]
    : outer;
  return entries.flatMap((entry) => {
    const path = posix.join(dir, entry.name);
    if (neverEntered.has(entry.name) || isIgnored(entry.isDirectory() ? `${path}/` : path, ignoreFiles))
      return [];
    return entry.isFile() ? [path] : entry.isDirectory() ? walk(root, path, ignoreFiles) : [];
  });
}

function rulesOf(path: string): Ignore {
  return ignore({ ignorecase: false, allowRelativePaths: true }).add(readText(path));
}

/** As in git, the nearest file with a rule for the path decides. */
function isIgnored(path: string, ignoreFiles: IgnoreFile[]): boolean {
  for (const { dir, rules } of ignoreFiles) {
    const { ignored, unignored } = rules.test(below(dir, path));
    if (ignored || unignored) return ignored;
  }
  return false;
}
