import { readFileSync, realpathSync } from "node:fs";
import { delimiter, join } from "node:path";
import { isFile } from "../util/disk.ts";
import { foldersUp } from "../util/paths.ts";

/** The real folder of the package that `name` means to code in `dir`. */
export function installedPackage(dir: string, name: string): string | undefined {
  const found = foldersUp(dir)
    .map((folder) => join(folder, "node_modules", name))
    .find((folder) => isFile(join(folder, "package.json")));
  return found && realpathSync.native(found);
}

/** Undefined when the package is not installed, or its manifest names no version. */
export function installedVersion(dir: string, name: string): string | undefined {
  const folder = installedPackage(dir, name);
  if (!folder) return undefined;
  try {
    const { version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return typeof version === "string" ? version : undefined;
  } catch {
    return undefined;
  }
}

/** The program that a dependency gives to the scripts in `dir`. */
export function installedProgram(dir: string, name: string): string | undefined {
  return foldersUp(dir)
    .map((folder) => join(folder, "node_modules", ".bin", name))
    .find(isFile);
}

export function isOnPath(name: string): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => isFile(join(folder, name)));
}
