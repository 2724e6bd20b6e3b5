import { posix } from "node:path";

/** Whether a project path is `dir`, or lies under it. */
export function isWithin(dir: string, path: string): boolean {
  return dir === "." || path === dir || path.startsWith(`${dir}/`);
}

/** What is left of a project path below `dir`, which it lies under. */
export function below(dir: string, path: string): string {
  return dir === "." ? path : path.slice(dir.length + 1);
}

export function foldersOf(path: string): string[] {
  return path.split("/").slice(0, -1);
}

/** The deepest folder that all of `dirs` are within. */
export function commonFolder(dirs: string[]): string {
  let common = dirs[0] ?? ".";
  for (const dir of dirs) while (!isWithin(common, dir)) common = posix.dirname(common);
  return common;
}

export function isSourceName(path: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx|vue|svelte)$/.test(path);
}

export function isHidden(path: string): boolean {
  return /(^|\/)\./.test(path);
}
