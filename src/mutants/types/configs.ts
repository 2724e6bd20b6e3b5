import { existsSync } from "node:fs";
import { join, posix, sep } from "node:path";

/** The compiler does not read the scripts in .vue and .svelte files. */
export function isCheckable(file: string): boolean {
  return /\.(?:[cm]?[jt]s|[jt]sx)$/i.test(file);
}

/** As the compiler writes paths. */
export function compilerPath(...parts: string[]): string {
  return join(...parts).replaceAll(sep, "/");
}

/** Each tsconfig.json from the file's folder up to the root, nearest first. */
export function configsAbove(root: string, file: string): string[] {
  const configs: string[] = [];
  for (let dir = posix.dirname(file); ; dir = posix.dirname(dir)) {
    const config = compilerPath(root, dir, "tsconfig.json");
    if (existsSync(config)) configs.push(config);
    if (dir === posix.dirname(dir)) return configs;
  }
}
