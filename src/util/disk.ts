// Questions to the file system that never throw. What cannot be read, such as a database's volume, is not there.
import { type Dirent, lstatSync, readdirSync, realpathSync, type Stats, statSync } from "node:fs";

export function orElse<T>(read: () => T, otherwise: T): T {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

/** Of the path itself, not of what it links to. */
export function statOf(path: string): Stats | undefined {
  return orElse(() => lstatSync(path, { throwIfNoEntry: false }), undefined);
}

export function isFile(path: string): boolean {
  return orElse(() => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false, false);
}

export function isFolder(path: string): boolean {
  return orElse(() => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false, false);
}

export function namesIn(dir: string): string[] {
  return orElse(() => readdirSync(dir), []);
}

export function entriesOf(dir: string): Dirent[] {
  return orElse(() => readdirSync(dir, { withFileTypes: true }), []);
}

/** A link that dangles or loops stays as it is named. */
export function realPathOf(path: string): string {
  return orElse(() => realpathSync.native(path), path);
}
