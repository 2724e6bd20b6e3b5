// A repository of the copy's own: HEAD, refs and index are copied, and the objects are only borrowed.
import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isFile, isFolder, namesIn, orElse } from "../util/disk.ts";
import { entriesAsTheyAre, type Entry } from "./entry.ts";

/** What all work trees of a repository share, and what each has for itself. */
const SHARED = /^(refs|packed-refs|reftable|shallow|info)$/;
const OWN = /^(HEAD|ORIG_HEAD|index|sharedindex\..+)$/;

/** A file monitor would be a daemon, and so would the upkeep that a commit may start. */
const OVERRIDES =
  "\n[core]\n\tbare = false\n\tfsmonitor = false\n[gc]\n\tauto = 0\n[maintenance]\n\tauto = false\n";

const textOf = (path: string): string => orElse(() => readFileSync(path, "utf8"), "");

/** The entries that go at `path` in place of `dotGit`, which is a folder, or a file in a work tree or submodule. */
export function* repositoryEntries(dotGit: string, path: string): Generator<Entry> {
  const named = isFile(dotGit)
    ? textOf(dotGit)
        .replace(/^gitdir:/, "")
        .trim()
    : ".git";
  const own = resolve(dirname(dotGit), named);
  const shared = resolve(own, textOf(join(own, "commondir")).trim());
  if (!isFile(join(own, "HEAD")) || !isFolder(join(shared, "objects"))) return;

  const file = (name: string, text: string): Entry => ({
    path: join(path, name),
    kind: "file",
    mode: 0o644,
    mtimeMs: Date.now(),
    origin: { text },
  });
  for (const name of [".", "objects", "objects/info"])
    yield { path: join(path, name), kind: "folder", mode: 0o755 };
  yield file("objects/info/alternates", `${join(shared, "objects")}\n`);
  // A submodule's config names its work tree, which is the user's.
  yield file("config", textOf(join(shared, "config")).replaceAll(/^\s*worktree\s*=.*/gim, "") + OVERRIDES);
  yield* copied(shared, SHARED, path);
  yield* copied(own, OWN, path);
}

function* copied(dir: string, names: RegExp, path: string): Generator<Entry> {
  for (const name of namesIn(dir).filter((each) => names.test(each))) {
    for (const entry of entriesAsTheyAre(dir, (each) => each.endsWith(".lock"), join(dir, name))) {
      const moved = { path: join(path, entry.path), owner: undefined };
      if (entry.kind === "file") yield { ...entry, ...moved, origin: { path: join(dir, entry.path) } };
      if (entry.kind === "folder") yield { ...entry, ...moved };
    }
  }
}
