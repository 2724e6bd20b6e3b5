// A file's access time shows whether any program at all has read it, whatever that program is written in.
import { constants, copyFileSync } from "node:fs";
import { orElse, statOf } from "../util/disk.ts";
import { remove } from "../util/files.ts";

/** For a file that was written with both of its times the same. */
export function isUnread(path: string): boolean {
  const stats = statOf(path);
  return stats !== undefined && stats.atimeMs === stats.mtimeMs;
}

/**
 * Tries the file system on such a file. The answer is no with `noatime`, and where a copy shares its blocks and so
 * needs no read. Other systems than Linux may note a read late.
 */
export function showsReads(path: string, spare: string): boolean {
  if (process.platform !== "linux" || !isUnread(path)) return false;
  const isCopied = orElse(() => (copyFileSync(path, spare, constants.COPYFILE_FICLONE), true), false);
  remove(spare);
  return isCopied && !isUnread(path);
}
