// A repository of the copy's own: HEAD, refs and index are copied, and the objects are only borrowed.
import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isFile, isFolder, namesIn, orElse } from "../util/disk.ts";
import { entriesAsTheyAre, type Entry } from "./entry.ts";
import { asConfigText, settingsAgainstPushes } from "./git-push.ts";

/** What all work trees of a repository share, and what each has for itself. */
const SHARED = /^(refs|packed-refs|reftable|shallow|info)$/;
const OWN = /^(HEAD|ORIG_HEAD|index|reftable|sharedindex\..+)$/;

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

  // Such a work tree has a table of its own for HEAD, beside the shared one, so the copy needs two folders as well.
  const common = own !== shared && isFolder(join(own, "reftable")) ? "common" : ".";
  const file = (name: string, text: string): Entry => ({
    path: join(path, name),
    kind: "file",
    mode: 0o644,
    mtimeMs: Date.now(),
    origin: { text },
  });
  for (const name of new Set([".", common, join(common, "objects"), join(common, "objects/info")]))
    yield { path: join(path, name), kind: "folder", mode: 0o755 };
  if (common !== ".") yield file("commondir", `${common}\n`);
  yield file(join(common, "objects/info/alternates"), `${join(shared, "objects")}\n`);
  yield file(join(common, "config"), configFrom(join(shared, "config")));
  yield* copied(shared, SHARED, join(path, common));
  yield* copied(own, OWN, path);
}

function configFrom(path: string): string {
  const text = textOf(path);
  const remotes = /^\s*\[(remote|include)/im.test(text) ? settingsAgainstPushes(dirname(path), path) : [];
  // A submodule's config names its work tree, which is the user's.
  const kept = text.replaceAll(/^\s*(worktree|pushurl)\s*=.*/gim, "");
  return kept + OVERRIDES + asConfigText(remotes.filter(([key]) => key.endsWith("pushInsteadOf")));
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
