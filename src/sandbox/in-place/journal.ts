import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { stateDir, statePath } from "../../project/state.ts";
import { codeOf, type MutestError, usageError } from "../../util/errors.ts";
import { isWithin, remove, writing } from "../../util/files.ts";

interface ProcessId {
  pid: number;
  /** See `ProcessInfo.started`. */
  started: number;
}

export interface MutatedFile {
  /** From the project root, with forward slashes. */
  file: string;
  /** The file's own bytes, in base64, so that it can be restored when the backup has gone with a reboot. */
  original: string;
  /** The digest of the mutant's bytes. */
  mutant: string;
}

/** The lock of an in-place run, and what it takes to undo it. It reaches the disk before a mutant does. */
export interface Journal {
  version: 1;
  root: string;
  machine: string;
  owner: ProcessId;
  guardian?: ProcessId;
  /** The run's temporary folder, which holds the backup. */
  scratch: string;
  mutated: MutatedFile[];
}

export function journalPath(root: string): string {
  return join(statePath(root), "in-place.json");
}

export function digestOf(bytes: Buffer): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** Takes the lock. */
export function createJournal(journal: Journal): void {
  const path = journalPath(journal.root);
  stateDir(journal.root);
  writing(path, () => {
    try {
      writeFileSync(path, JSON.stringify(journal), { flag: "wx", flush: true });
    } catch (error) {
      if (codeOf(error) === "EEXIST") throw lockedError(journal.root);
      remove(path);
      throw error;
    }
  });
}

export function updateJournal(journal: Journal): void {
  const path = journalPath(journal.root);
  stateDir(journal.root);
  writing(path, () => {
    writeFileSync(`${path}.new`, JSON.stringify(journal), { flush: true });
    renameSync(`${path}.new`, path);
  });
}

export function readJournal(root: string): Journal | undefined {
  const path = journalPath(root);
  if (!existsSync(path)) return undefined;
  let journal: Partial<Journal> | undefined;
  try {
    journal = JSON.parse(readFileSync(path, "utf8")) as Partial<Journal>;
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
  }
  if (typeof journal?.version === "number" && journal.version > 1) {
    throw usageError(
      `${path} was written by a newer mutest. Run that version here, to undo its --in-place run.`,
    );
  }
  if (isJournal(journal, root)) return journal;
  throw usageError(
    `${path} is damaged, so a mutant of an --in-place run may still be in your sources. ` +
      "Check them, as with `git diff`, and then delete that file.",
  );
}

/** Leaves a later run's journal alone. */
export function removeJournal(root: string, scratch: string): void {
  if (readJournal(root)?.scratch !== scratch) return;
  remove(`${journalPath(root)}.new`);
  remove(journalPath(root));
}

export function lockedError(root: string, pid?: number): MutestError {
  return usageError(
    `Another mutest${pid ? ` (process ${pid})` : ""} is running with --in-place in ${root}, ` +
      "so the sources there may hold a mutant. Wait for it, or stop it.",
  );
}

function isJournal(value: Partial<Journal> | undefined, root: string): value is Journal {
  const allText = (...fields: unknown[]): boolean => fields.every((field) => typeof field === "string");
  return (
    value?.version === 1 &&
    allText(value.root, value.machine, value.scratch) &&
    Number(value.owner?.pid) > 0 &&
    Array.isArray(value.mutated) &&
    value.mutated.every(
      (item?: MutatedFile) =>
        item && allText(item.file, item.original, item.mutant) && isWithin(root, resolve(root, item.file)),
    )
  );
}
