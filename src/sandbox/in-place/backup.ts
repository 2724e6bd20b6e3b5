import { existsSync, linkSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { copyFile } from "../../util/copy-file.ts";
import { statOf } from "../../util/disk.ts";
import { writing } from "../../util/files.ts";
import { isScratchDir } from "../../util/scratch-name.ts";
import { entriesAsTheyAre, type Entry } from "../entry.ts";
import { BACKUP_MARK } from "../scratch-dir.ts";
import { inSlices, place, type Snapshot, takeSnapshot } from "../snapshot.ts";

/** An in-place project as it was. It lies outside the project, where a mutant's `rm -rf .` cannot reach. */
export interface Backup {
  root: string;
  snapshot: Snapshot;
  /** Paths that were there but are not in the snapshot: sockets, files that cannot be read, and the stores. */
  spared: Set<string>;
  /** `.git` and `node_modules` folders. Others write to them, so they are put back only when wiped out. */
  stores: string[];
}

interface Manifest {
  version: 1;
  root: string;
  entries: Entry[];
  spared: string[];
  stores: string[];
}

export async function takeBackup(root: string, scratch: string, signal: AbortSignal): Promise<Backup> {
  const met: string[] = [];
  const stores: string[] = [];
  const entries = entriesAsTheyAre(root, (path) => {
    const name = basename(path);
    const isStore = (name === ".git" || name === "node_modules") && statOf(path)?.isDirectory() === true;
    met.push(relative(root, path));
    if (isStore) stores.push(relative(root, path));
    return isStore || name === ".mutest" || isScratchDir(path);
  });
  const snapshot = await takeSnapshot(root, entries, join(scratch, "original"), signal);
  const spared = met.filter((path) => !snapshot.entries.has(path));
  for (const store of stores) await linkStore(root, store, join(scratch, "stores"), signal);

  const manifest: Manifest = { version: 1, root, entries: [...snapshot.entries.values()], spared, stores };
  const path = join(scratch, BACKUP_MARK);
  writing(scratch, () => writeFileSync(`${path}.new`, JSON.stringify(manifest)));
  renameSync(`${path}.new`, path);
  return { root, snapshot, spared: new Set(spared), stores };
}

/** Undefined when the run had not finished its backup, and so had not touched the project, or when it has gone. */
export function readBackup(scratch: string): Backup | undefined {
  let manifest: Manifest;
  try {
    manifest = JSON.parse(readFileSync(join(scratch, BACKUP_MARK), "utf8")) as Manifest;
  } catch {
    return undefined;
  }
  if (manifest.version !== 1) return undefined;
  const entries = new Map(manifest.entries.map((entry) => [entry.path, entry]));
  const snapshot = { dir: join(scratch, "original"), entries };
  return { root: manifest.root, snapshot, spared: new Set(manifest.spared), stores: manifest.stores };
}

/** Hard links cost no room. Across disks a repository is copied, and dependencies can be installed again. */
async function linkStore(root: string, store: string, dir: string, signal: AbortSignal): Promise<void> {
  const isRepository = basename(store) === ".git";
  if (!isRepository && statOf(join(root, store))?.dev !== statOf(join(dir, ".."))?.dev) return;
  const from = { dir: root, entries: new Map() };
  await inSlices(entriesAsTheyAre(root, isScratchDir, join(root, store)), signal, (entry) => {
    if (entry.kind !== "file") return writing(dir, () => place(from, entry, dir));
    try {
      linkSync(join(root, entry.path), join(dir, entry.path));
    } catch {
      if (!isRepository || !existsSync(join(root, entry.path))) return;
      writing(dir, () => copyFile(join(root, entry.path), join(dir, entry.path), entry.mtimeMs));
    }
  });
}

/** Puts back the stores that have been wiped out, and names them. */
export function refillStores({ root, snapshot, stores }: Backup): string[] {
  const from = { dir: join(snapshot.dir, "..", "stores"), entries: new Map() };
  const isWhole = (top: string, store: string): boolean =>
    basename(store) === ".git"
      ? existsSync(join(top, store, "HEAD"))
      : statOf(join(top, store))?.isDirectory() === true && readdirSync(join(top, store)).length > 0;
  const wiped = stores.filter((store) => !isWhole(root, store) && isWhole(from.dir, store));
  for (const store of wiped) {
    for (const entry of entriesAsTheyAre(from.dir, () => false, join(from.dir, store))) {
      if (!statOf(join(root, entry.path))) writing(root, () => place(from, entry, root));
    }
  }
  return wiped;
}
