// Where the run's temporary folder goes. Hard links need it on the disk that has the project's dependencies.
import { linkSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { stateDir } from "../../project/state.ts";
import { entriesOf, orElse, statOf } from "../../util/disk.ts";
import { codeOf } from "../../util/errors.ts";
import { remove } from "../../util/files.ts";
import type { Log } from "../../util/log.ts";
import { foldersUp } from "../../util/paths.ts";
import { userCacheDir } from "../../util/user-cache.ts";
import { makeScratchDir } from "../scratch-dir.ts";

function firstFileIn(dir: string): string | undefined {
  for (const item of entriesOf(dir)) {
    const path = join(dir, item.name);
    const file = item.isDirectory() ? firstFileIn(path) : item.isFile() && path;
    if (file) return file;
  }
  return undefined;
}

/** Tried, since the numbers of devices mislead on the mounts of a container. */
function isOnAnotherDisk(dir: string, file: string): boolean {
  try {
    linkSync(file, join(dir, "link"));
    remove(join(dir, "link"));
    return false;
  } catch (error) {
    return codeOf(error) === "EXDEV";
  }
}

/** In the first place that links can reach: the system's temporary folder, the user's cache, or `.mutest`. */
export function makeScratchNear(root: string, keep: boolean, log: Log): string {
  const modules = foldersUp(root)
    .map((dir) => join(dir, "node_modules"))
    .find((dir) => statOf(dir)?.isDirectory());
  const sample = modules && firstFileIn(modules);
  const usual = makeScratchDir(keep);
  if (!sample || !isOnAnotherDisk(usual, sample)) return usual;

  const inCache = (): string => (mkdirSync(userCacheDir(), { recursive: true, mode: 0o700 }), userCacheDir());
  for (const parent of [inCache, (): string => stateDir(root)]) {
    const dir = orElse(() => makeScratchDir(keep, parent()), undefined);
    if (!dir) continue;
    const fits = !isOnAnotherDisk(dir, sample);
    remove(fits ? usual : dir);
    if (fits) return dir;
  }
  log.warn(
    `${modules} is on a disk of its own, so its packages are copied and not linked. That takes longer.`,
  );
  return usual;
}
