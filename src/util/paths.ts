import { dirname, relative, sep } from "node:path";

/** `path` as seen from `root`, with forward slashes; `.` for the root itself. */
export function pathFrom(root: string, path: string): string {
  return relative(root, path).replaceAll(sep, "/") || ".";
}

/** `dir` and every folder above it, nearest first. */
export function foldersUp(dir: string): string[] {
  return dirname(dir) === dir ? [dir] : [dir, ...foldersUp(dirname(dir))];
}
