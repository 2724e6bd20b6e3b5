import { chmodSync, readdirSync, readFileSync, realpathSync, rmSync, type Stats, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, sep } from "node:path";
import { statOf } from "./disk.ts";
import { ExitCode, isDiskFull, MutestError } from "./errors.ts";

/** Both paths are absolute and normalised. A folder is within itself. */
export function isWithin(dir: string, path: string): boolean {
  return path === dir || path.startsWith(dir.endsWith(sep) ? dir : dir + sep);
}

/** Whether a real path still leads where it says. Tests may have put a link where one of its folders was. */
export function isReachable(path: string): boolean {
  try {
    return join(realpathSync.native(dirname(path)), basename(path)) === path;
  } catch {
    return false;
  }
}

/** False unless both are plain files that can be read. */
export function sameBytes(one: string, other: string): boolean {
  const [a, b] = [statOf(one), statOf(other)];
  try {
    return (
      !!a?.isFile() && !!b?.isFile() && a.size === b.size && readFileSync(one).equals(readFileSync(other))
    );
  } catch {
    return false;
  }
}

/** Differs after any write. A folder has the same one whatever it holds. */
export function signatureOf(stats: Stats | undefined): string {
  if (!stats) return "absent";
  if (stats.isDirectory()) return `folder ${stats.mode}`;
  return `${stats.mode} ${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

/** Removes whatever is there, read-only folders too. Never follows a link. */
export function remove(path: string): void {
  const stats = statOf(path);
  if (!stats) return;
  if (!stats.isDirectory()) return unlinkSync(path);
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    if (!statOf(path)) return;
    chmodSync(path, 0o700);
    for (const name of readdirSync(path)) remove(join(path, name));
    rmSync(path, { recursive: true, force: true, maxRetries: 5 });
  }
}

export function diskFullError(path: string): MutestError {
  return new MutestError(
    `The disk is full: cannot write to ${path}. Free some space, lower --concurrency, ` +
      `or set TMPDIR (now ${tmpdir()}) to a folder on a larger disk.`,
    ExitCode.incomplete,
  );
}

/** Runs a step that writes under `path`, and says so plainly when the disk is full. */
export function writing<T>(path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw isDiskFull(error) ? diskFullError(path) : error;
  }
}
