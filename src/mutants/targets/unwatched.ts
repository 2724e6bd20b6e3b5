// Changes that `git diff` does not look for, because the index marks the file as not worth a look.
import { join } from "node:path";
import { statOf } from "../../util/disk.ts";
import { git } from "./git.ts";

export interface TreeEntry {
  path: string;
  mode: string;
  /** The hash of a file's blob, or of a submodule's commit. */
  object: string;
}

export const submoduleMode = "160000";

/** Few enough for the command line of any system. */
const pathsPerCall = 100;

/** The files and submodules that a commit has under `dir`, from `dir`. */
export function entriesAt(dir: string, commit: string): TreeEntry[] {
  const { text } = git(dir, ["ls-tree", "-r", "-z", commit]);
  return Array.from(
    text.matchAll(/(\d+) \w+ (\w+)\t([^\0]+)\0/g),
    ([, mode = "", object = "", path = ""]) => ({
      path,
      mode,
      object,
    }),
  );
}

/** The files marked assume-unchanged or skip-worktree that differ from their `entries`, or are gone. */
export function changedUnwatched(dir: string, entries: TreeEntry[]): TreeEntry[] {
  // A small letter is the tag of assume-unchanged, and an S of skip-worktree.
  const lines = git(dir, ["ls-files", "-v", "-z"]).text.split("\0");
  const tags = new Map(lines.filter((line) => /^[a-zS]/.test(line)).map((line) => [line.slice(2), line[0]]));
  const marked = entries.filter(({ path, mode }) => tags.has(path) && mode.startsWith("100"));
  if (marked.length === 0) return [];

  const isSparse = git(dir, ["config", "--bool", "core.sparseCheckout"]).text.trim() === "true";
  const exists = ({ path }: TreeEntry): boolean => statOf(join(dir, path))?.isFile() === true;
  const changed = marked.filter((entry) => !exists(entry) && !(isSparse && tags.get(entry.path) !== "h"));
  const present = marked.filter(exists);
  while (present.length > 0) {
    const some = present.splice(0, pathsPerCall);
    const hashes = git(dir, ["hash-object", "--", ...some.map(({ path }) => path)]).text.split("\n");
    changed.push(...some.filter(({ object }, index) => object !== hashes[index]));
  }
  return changed;
}
