import { realpathSync } from "node:fs";
import { join } from "node:path";
import type { Package, Project } from "../model/project.ts";
import { isFile } from "../util/disk.ts";
import { MutestError } from "../util/errors.ts";
import { foldersUp, pathFrom } from "../util/paths.ts";
import { readManifest } from "./manifest.ts";
import { memberDirs, pnpmWorkspaceFile } from "./workspace.ts";

/** The project that `cwd` lies in. With no package.json at or above it, `cwd` is the root. */
export function findProject(cwd: string): Project {
  const start = realpathSync.native(cwd);
  const [nearest = start, ...above] = foldersUp(start).filter(
    (dir) => isFile(join(dir, "package.json")) || isFile(join(dir, pnpmWorkspaceFile)),
  );
  const root = above.findLast((dir) => hasMember(dir, nearest)) ?? nearest;
  const packages = [".", ...memberDirs(root)].map((dir) => ({
    name: readManifest(join(root, dir)).name,
    dir,
  }));
  return { root, packages, current: innermost(packages, pathFrom(root, nearest)) };
}

/** The innermost package that holds a file, given from the project root. */
export function packageOf(project: Project, file: string): Package {
  return innermost(project.packages, file);
}

function hasMember(root: string, dir: string): boolean {
  try {
    return memberDirs(root).includes(pathFrom(root, dir));
  } catch (error) {
    // A broken file above the project need not be the project's, and npm passes over it too.
    if (error instanceof MutestError && !isFile(join(root, pnpmWorkspaceFile))) return false;
    throw error;
  }
}

function innermost(packages: Package[], path: string): Package {
  // The root comes first and the members are sorted, so an inner one follows those around it.
  return packages.reduce((found, member) => (`${path}/`.startsWith(`${member.dir}/`) ? member : found));
}
