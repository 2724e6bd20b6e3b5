import { chmodSync, readFileSync, readlinkSync, type Stats, writeFileSync } from "node:fs";
import { join } from "node:path";
import { namesIn, statOf } from "../../util/disk.ts";
import { isReachable, remove, sameBytes, writing } from "../../util/files.ts";
import type { Entry } from "../entry.ts";
import { BACKUP_MARK, lastBeat } from "../scratch-dir.ts";
import { place } from "../snapshot.ts";
import { type Backup, readBackup, refillStores } from "./backup.ts";
import { type Displaced, listPaths, openDisplaced } from "./displaced.ts";
import { digestOf, type MutatedFile, removeJournal } from "./journal.ts";

interface Undoing {
  root: string;
  displaced: Displaced;
  restored: Set<string>;
  /** Changed since the run died, and so the user's. */
  left: Set<string>;
}

/** Undoes an in-place run that has died, and whose processes have been ended. */
export function undoRun(
  root: string,
  scratch: string,
  mutated: MutatedFile[],
  tell: (notes: string[]) => void,
  testsRanUntil = 0,
): void {
  const undoing: Undoing = { root, displaced: openDisplaced(root), restored: new Set(), left: new Set() };
  const { displaced, restored, left } = undoing;
  const backup = readBackup(scratch);
  writing(root, () => {
    const doubtful = mutated.filter((item) => !takeOutMutant(undoing, item));
    const diedAt = lastBeat(scratch);
    // In doubt, tests are the likelier writer of any file but the source that is being mutated.
    const edited = new Set(
      doubtful
        .map(({ file }) => join(file))
        .filter((path) => (statOf(join(root, path))?.ctimeMs ?? 0) >= diedAt),
    );
    // A project that was copied or moved carries the journal of another folder.
    if (backup?.root === root) undoFromBackup(undoing, backup, Math.max(diedAt, testsRanUntil), edited);
    for (const { file, original } of doubtful) {
      const path = join(file);
      if (restored.has(path) || left.has(path)) continue;
      displaced.save(path, Buffer.from(original, "base64"));
      left.add(path);
    }
  });
  tell(notesOn(undoing, mutated));
  removeJournal(root, scratch);
  if (backup?.root === root) remove(join(scratch, BACKUP_MARK));
}

function notesOn({ displaced, restored, left }: Undoing, mutated: MutatedFile[]): string[] {
  const notes: string[] = [];
  if (restored.size > 0) notes.push(`An --in-place run did not finish. Restored: ${listPaths(restored)}.`);
  if (left.size > 0) {
    const suspects = mutated.map(({ file }) => file).filter((file) => left.has(join(file)));
    notes.push(
      `Changed since an --in-place run died, and so left alone: ${listPaths(left)}.` +
        (suspects.length > 0 ? ` Check ${listPaths(suspects)}, which may still hold a mutant.` : ""),
    );
  }
  if (displaced.paths.size > 0) notes.push(`The other version of each file is in ${displaced.dir}.`);
  return notes;
}

/** False when the file holds neither the mutant nor the original. */
function takeOutMutant({ root, restored }: Undoing, { file, original, mutant }: MutatedFile): boolean {
  const path = join(root, file);
  const stats = statOf(path);
  if (stats && (!stats.isFile() || !isReachable(path))) return false;
  const bytes = Buffer.from(original, "base64");
  const current = stats && readFileSync(path);
  if (current?.equals(bytes)) return true;
  // An empty file is a write that was cut short.
  if (current?.length && digestOf(current) !== mutant) return false;
  if (!stats && !isReachable(path)) return false;
  if (stats) chmodSync(path, stats.mode | 0o200);
  writeFileSync(path, bytes, { flush: true });
  if (stats) chmodSync(path, stats.mode);
  restored.add(join(file));
  return true;
}

function undoFromBackup(
  { root, displaced, restored, left }: Undoing,
  backup: Backup,
  endedAt: number,
  edited: Set<string>,
): void {
  const { snapshot, spared } = backup;
  const isRunsDoing = (stats: Stats | undefined): boolean => stats !== undefined && stats.ctimeMs <= endedAt;
  const folders: string[] = [];

  for (const entry of snapshot.entries.values()) {
    const path = join(root, entry.path);
    const original = join(snapshot.dir, entry.path);
    const stats = statOf(path);
    if (entry.kind === "file" && !statOf(original)) continue;
    if (!isReachable(path) || !stats || !isAsItWas(entry, stats, path, original)) {
      if (!isReachable(path) || (stats && (!isRunsDoing(stats) || edited.has(entry.path)))) {
        if (entry.kind === "file") displaced.save(entry.path, readFileSync(original));
        left.add(entry.path);
        continue;
      }
      if (stats) displaced.move(entry.path);
      place(snapshot, entry, root);
      restored.add(entry.path);
    } else if (entry.kind !== "link" && (stats.mode & 0o7777) !== entry.mode) {
      if (isRunsDoing(stats) || restored.has(entry.path)) chmodSync(path, entry.mode);
    }
    if (entry.kind === "folder") folders.push(entry.path);
  }

  for (const folder of folders) {
    for (const name of namesIn(join(root, folder))) {
      const path = join(folder, name);
      if (snapshot.entries.has(path) || spared.has(path) || name === ".mutest") continue;
      if (isAll(join(root, path), isRunsDoing)) displaced.move(path);
    }
  }
  for (const store of refillStores(backup)) restored.add(store);
}

function isAsItWas(entry: Entry, stats: Stats, path: string, original: string): boolean {
  if (entry.kind === "folder") return stats.isDirectory();
  if (entry.kind === "link") return stats.isSymbolicLink() && readlinkSync(path) === entry.target;
  return sameBytes(path, original);
}

function isAll(path: string, holds: (stats: Stats | undefined) => boolean): boolean {
  const stats = statOf(path);
  if (!holds(stats)) return false;
  return !stats?.isDirectory() || namesIn(path).every((name) => isAll(join(path, name), holds));
}
