import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { foldersUp, pathFrom } from "../../util/paths.ts";

/** Turns project paths into paths from the top of the git repository, which is how code hosts name files. */
export function repositoryPaths(root: string): (file: string) => string {
  // Not `git rev-parse`: in a CI container git may be missing, or refuse a checkout that another user owns.
  const top = foldersUp(root).find((dir) => existsSync(join(dir, ".git"))) ?? root;
  const prefix = pathFrom(top, root);
  return (file) => posix.join(prefix, file);
}
