import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

/** The folder for what mutest remembers across projects. It may not exist, and all in it may be deleted. */
export function userCacheDir(): string {
  const { XDG_CACHE_HOME: chosen = "", LOCALAPPDATA } = process.env;
  if (isAbsolute(chosen)) return join(chosen, "mutest");
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "mutest");
  return join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache", "mutest");
}
