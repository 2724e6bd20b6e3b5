import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { obstacleToWritingIn } from "../util/disk.ts";
import { messageOf, usageError } from "../util/errors.ts";

/** Where the state folder is, whether or not it has been made. */
export function statePath(root: string): string {
  return join(root, ".mutest");
}

/** Why nothing can be kept there, as in a read-only project. */
export function stateObstacle(root: string): string | undefined {
  return obstacleToWritingIn(statePath(root));
}

/** Makes the state folder, which ignores itself in git. */
export function stateDir(root: string): string {
  const dir = statePath(root);
  try {
    mkdirSync(dir, { recursive: true });
    const ignore = join(dir, ".gitignore");
    if (!existsSync(ignore)) writeFileSync(ignore, "*\n");
  } catch (error) {
    throw usageError(
      `Cannot keep state in ${dir}: ${messageOf(error)}. Make it a folder that you can write to.`,
    );
  }
  return dir;
}
