import { chmodSync, cpSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { stateDir, statePath } from "../../project/state.ts";
import { statOf } from "../../util/disk.ts";
import { codeOf } from "../../util/errors.ts";
import { remove } from "../../util/files.ts";

/**
 * In the project itself, a file that the tests wrote cannot be told from one that the user saved meanwhile.
 * So whatever has to make way is moved here, and not deleted.
 */
export interface Displaced {
  dir: string;
  /** From the project root. */
  paths: Set<string>;
  move(path: string): void;
  save(path: string, bytes: Buffer): void;
}

/** Of a file that is written again and again, the first ones and the last are kept. */
const VERSIONS = 5;

export function openDisplaced(root: string): Displaced {
  const dir = join(statePath(root), "displaced", new Date().toISOString().replace(/[:.]/g, "-"));
  const paths = new Set<string>();

  function makeRoom(path: string): string {
    stateDir(root);
    const names = Array.from({ length: VERSIONS }, (_, i) => join(dir, i === 0 ? path : `${path}.${i + 1}`));
    const to = names.find((name) => !statOf(name)) ?? join(dir, `${path}.${VERSIONS}`);
    remove(to);
    paths.add(path);
    try {
      mkdirSync(dirname(to), { recursive: true });
      return to;
    } catch (error) {
      // A file has been kept under the name of one of its folders.
      if (codeOf(error) !== "ENOTDIR" && codeOf(error) !== "EEXIST") throw error;
      return makeRoom(path.replace(/[/\\]/g, "_"));
    }
  }

  return {
    dir,
    paths,
    move(path) {
      const from = join(root, path);
      const to = makeRoom(path);
      const stats = statOf(from);
      try {
        // A folder can be moved only by one who may write to it.
        if (stats?.isDirectory() && (stats.mode & 0o700) !== 0o700) chmodSync(from, stats.mode | 0o700);
        renameSync(from, to);
      } catch (error) {
        if (codeOf(error) === "ENOENT") return;
        cpSync(from, to, { recursive: true, verbatimSymlinks: true });
        remove(from);
      }
    },
    save: (path, bytes) => writeFileSync(makeRoom(path), bytes),
  };
}

export function listPaths(paths: Iterable<string>): string {
  const all = [...paths];
  return all.slice(0, 5).join(", ") + (all.length > 5 ? ` and ${all.length - 5} more` : "");
}
