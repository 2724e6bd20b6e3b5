import { devNull, homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import { orElse } from "./disk.ts";

/** The folder for what mutest remembers across projects. It may not exist, and all in it may be deleted. */
export function userCacheDir(): string {
  const { XDG_CACHE_HOME: chosen = "", LOCALAPPDATA } = process.env;
  if (isAbsolute(chosen)) return join(chosen, "mutest");
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "mutest");
  // A container's user may have no home. Nothing can be made under the null device, so then nothing is kept.
  const home = orElse(homedir, "");
  return join(
    isAbsolute(home) ? home : devNull,
    process.platform === "darwin" ? "Library/Caches" : ".cache",
    "mutest",
  );
}
