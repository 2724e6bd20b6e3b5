// Questions to the file system that never throw. What cannot be read, such as a database's volume, is not there.
import {
  accessSync,
  constants,
  type Dirent,
  lstatSync,
  readdirSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { dirname } from "node:path";
import { causeOf } from "./errors.ts";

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

/** Why no file can be made in the folder, which may have to be made first. */
export function obstacleToWritingIn(dir: string): string | undefined {
  if (!statOf(dir) && dirname(dir) !== dir) return obstacleToWritingIn(dirname(dir));
  if (!isFolder(dir)) return `${dir} is not a folder`;
  try {
    accessSync(dir, constants.W_OK | constants.X_OK);
    return undefined;
  } catch (error) {
    return causeOf(error);
  }
}
