import {
  chmodSync,
  closeSync,
  constants,
  ftruncateSync,
  mkdirSync,
  openSync,
  readFileSync,
  realpathSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative } from "node:path";
import type { Repairable } from "../model/repairable.ts";
import { orElse, statOf } from "../util/disk.ts";
import { codeOf, usageError } from "../util/errors.ts";
import { isReachable, isWithin, remove, signatureOf, writing } from "../util/files.ts";
import { pathFrom } from "../util/paths.ts";
import { COMPILE_CACHE } from "../util/tool-caches.ts";
import { isUnread, showsReads } from "./access-time.ts";
import type { LinkedDependencies } from "./dependencies/linked.ts";
import type { Sandbox, SandboxProcesses } from "./sandbox.ts";
import { keepOwner, place, type Snapshot } from "./snapshot.ts";
import { type Tracking, trackFolder } from "./tracked-folder.ts";

export interface SandboxFiles extends Omit<
  Sandbox,
  keyof SandboxProcesses | "ownTmp" | "workerId" | "watchOpens"
> {
  /** As in `TrackedFolder`. Paths are from the layout's top. */
  changes(): Map<string, boolean>;
  /** Makes these paths as the snapshot has them now. */
  takeAgain(paths: Iterable<string>): void;
}

interface SandboxSite extends Omit<Tracking, "rebuild"> {
  snapshot: Snapshot;
  root: string;
  tmp: string;
  dependencies?: LinkedDependencies;
  /** What else is repaired along with the copy. */
  others: Repairable[];
  /** Called before a mutant's bytes are written, and without them once the original is back. */
  journal?(path: string, mutant?: Buffer): void;
  afterRepair?(): void;
}

/** A file that is emptied and written again is flushed to the disk by ext4, which takes longer than many a mutant. */
function overwrite(path: string, bytes: Buffer): void {
  const file = openSync(path, constants.O_WRONLY | constants.O_CREAT);
  try {
    writeFileSync(file, bytes);
    ftruncateSync(file, bytes.length);
  } finally {
    closeSync(file);
  }
}

/** Writes, restores and repairs the files of a copy, or of the project itself. */
export function sandboxFiles(site: SandboxSite): SandboxFiles {
  const { dir, root, tmp, snapshot, expected } = site;
  const written = new Map<string, Buffer>();
  const paths = new Map<string, string>();
  const originals = new Map<string, Buffer>();
  let lastMtimeMs = 0;
  let canWatchReads = site.journal ? false : undefined;

  const tree = trackFolder({
    ...site,
    rebuild(path) {
      const bytes = written.get(path);
      const entry = snapshot.entries.get(path);
      if (bytes) put(path, bytes);
      else if (entry) place(snapshot, entry, dir);
    },
  });
  const makeTmp = (): void => {
    mkdirSync(tmp, { recursive: true });
    chmodSync(tmp, 0o700);
  };
  writing(tmp, makeTmp);
  const temporary = trackFolder({
    dir: tmp,
    expected: new Map([["", signatureOf(statOf(tmp))]]),
    spared: (path) => COMPILE_CACHE.test(path),
    rebuild: makeTmp,
  });

  // Packages come after the folders that they lie in.
  const parts = [...site.others, tree, temporary, ...(site.dependencies ? [site.dependencies] : [])];

  /** The path in the snapshot of the file that holds a source's bytes. */
  function pathOf(file: string): string {
    let path = paths.get(file);
    if (path !== undefined) return path;
    path = relative(dir, join(root, file));
    if (snapshot.entries.get(path)?.kind !== "file" && statOf(join(root, file))) {
      path = relative(dir, realpathSync.native(join(root, file)));
    }
    // A bundler names its chunks by their contents.
    const isNew =
      !site.journal &&
      !snapshot.entries.has(path) &&
      snapshot.entries.get(relative(dir, dirname(join(dir, path))))?.kind === "folder";
    if ((snapshot.entries.get(path)?.kind !== "file" && !isNew) || !isWithin(root, join(dir, path))) {
      throw usageError(
        `Cannot mutate ${file}: it is gone, or it is reached through a link that leaves the project. ` +
          `Leave it out with '!${file}'.`,
      );
    }
    paths.set(file, path);
    return path;
  }

  function put(path: string, bytes: Buffer): void {
    const target = join(dir, path);
    const entry = snapshot.entries.get(path);
    const mode = entry?.kind === "file" ? entry.mode : 0o644;
    const before = statOf(target);
    if (before && signatureOf(before) !== expected.get(path)) (site.discard ?? (() => remove(target)))(path);
    else if (before && !(before.mode & 0o200)) chmodSync(target, mode | 0o200);
    // Until the write has succeeded, the file is due for repair.
    expected.set(path, "unknown");
    (site.journal ? writeFileSync : overwrite)(target, bytes);
    if (entry) keepOwner(entry, target);
    chmodSync(target, mode);
    // Two writes within one tick of the disk's clock must still differ to a cache that goes by time.
    lastMtimeMs = Math.max(Date.now(), lastMtimeMs + 2);
    utimesSync(target, lastMtimeMs / 1000, lastMtimeMs / 1000);
    expected.set(path, signatureOf(statOf(target)));
    tree.forgetKept(path);
  }

  function repair(): boolean {
    const whole = parts.every((part) => part.keptIsWhole());
    for (const folder of parts) {
      if (!whole) folder.forgetKept();
      writing(root, folder.repair);
    }
    site.afterRepair?.();
    return whole;
  }

  function restore(file: string): void {
    const path = pathOf(file);
    written.delete(path);
    if (!snapshot.entries.has(path)) return (expected.delete(path), remove(join(dir, path)));
    const original = originals.get(path) ?? readFileSync(join(snapshot.dir, path));
    originals.set(path, original);
    // What cannot be written now is left to `repair`.
    if (!isReachable(join(dir, path))) return void expected.set(path, "unknown");
    try {
      writing(root, () => put(path, original));
      site.journal?.(path);
    } catch (error) {
      if (codeOf(error) !== "EACCES") throw error;
    }
  }

  function watchReads(only: Iterable<string> = paths.keys()): () => string[] | undefined {
    const isUntouched = (path: string): boolean =>
      isUnread(join(dir, path)) && signatureOf(statOf(join(dir, path))) === expected.get(path);
    const files = [...only].filter((file) => written.has(pathOf(file)));
    for (const path of files.map(pathOf)) {
      const bytes = written.get(path)!;
      canWatchReads ??= (put(path, bytes), showsReads(join(dir, path), join(tmp, "read")));
      // With its new time, a tool that has kept the file's contents must read it again too.
      if (canWatchReads && !isUntouched(path)) writing(root, () => put(path, bytes));
    }
    return () => (canWatchReads ? files.filter((file) => isUntouched(pathOf(file))) : undefined);
  }

  return {
    root,
    tmp,
    watchReads,
    repair,
    restore,
    canWrite: (file) => orElse(() => pathOf(file), undefined) !== undefined,
    announce(file, bytes) {
      const path = pathOf(file);
      site.journal?.(path, bytes);
    },
    write(file, bytes) {
      const path = pathOf(file);
      if (!isReachable(join(dir, path))) repair();
      if (written.has(path) && site.journal) restore(file);
      site.journal?.(path, bytes);
      written.set(path, bytes);
      writing(root, () => put(path, bytes));
    },
    reset() {
      // This frees the room that a mutant may have filled.
      if (written.size > 0) repair();
      for (const [file, path] of paths) if (written.has(path)) restore(file);
      for (const part of parts) part.forgetKept();
      repair();
    },
    keep: () => parts.forEach((part) => part.keep()),
    hasKept: () => parts.some((part) => part.hasKept()),
    changes: tree.changes,
    writtenFiles: () =>
      [...tree.changes().keys(), ...(site.dependencies?.writtenFiles() ?? [])]
        .filter((path) => statOf(join(dir, path))?.isFile())
        .map((path) => pathFrom(root, join(dir, path))),
    takeAgain(changed) {
      // A link may lead to another file now.
      if (written.size === 0) paths.clear();
      originals.clear();
      tree.expectAnew(changed, (path) => snapshot.entries.has(path));
      repair();
    },
  };
}
