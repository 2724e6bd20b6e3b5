import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stateDir, statePath } from "../../project/state.ts";
import { orElse, statOf } from "../../util/disk.ts";
import { ExitCode, messageOf, MutestError } from "../../util/errors.ts";
import { remove } from "../../util/files.ts";
import type { Log } from "../../util/log.ts";
import { isScratchDir } from "../../util/scratch-name.ts";
import { sleepSync } from "../process/family.ts";
import { isAlive } from "../process/process-table.ts";
import { endProcessesOf, machineTag, removeScratchDir, returnOldLoans } from "../scratch-dir.ts";
import { readBackup } from "./backup.ts";
import { type Journal, journalPath, lockedError, readJournal } from "./journal.ts";
import { undoRun } from "./undo-run.ts";

/** A run on another machine, or in another container, counts as alive this long after it touched its journal. */
const SILENCE_MS = 5000;
const GUARDIAN_PATIENCE_MS = 30_000;

/** Undoes an in-place run that died. Throws while one is running, since the sources may hold its mutant. */
export function recoverInPlace(root: string, log: Log): void {
  const found = readJournal(root);
  if (found?.root === root) awaitGuardian(found);
  const journal = found && readJournal(root);
  if (journal) {
    if (journal.scratch !== found.scratch) throw lockedError(root, journal.owner.pid);
    const ownsScratch = journal.root === root && isScratchDir(journal.scratch);
    try {
      if (ownsScratch) {
        endProcessesOf(journal.scratch);
        returnOldLoans(journal.scratch);
      }
      undoRun(root, journal.scratch, journal.mutated, (notes) => notes.forEach((note) => log.warn(note)));
      if (ownsScratch) removeScratchDir(journal.scratch);
    } catch (error) {
      throw new MutestError(
        `Could not undo the --in-place run that ${journalPath(root)} records: ${messageOf(error)}\n` +
          "Put that right, and run mutest again.",
        ExitCode.incomplete,
      );
    }
  }
  if (!existsSync(notesPath(root))) return;
  for (const note of readFileSync(notesPath(root), "utf8").split("\n")) if (note) log.warn(note);
  orElse(() => remove(notesPath(root)), undefined);
}

/** The guardian's part. It has no terminal, so the next run passes on what it has to say. */
export function recoverAsGuardian(scratch: string, root: string, testsRanUntil: number): void {
  let journal: Journal | undefined;
  try {
    journal = readJournal(root);
  } catch (error) {
    if (!readBackup(scratch)) throw error;
    remove(journalPath(root));
  }
  // The backup is enough when a mutant has deleted or overwritten the journal.
  if (journal ? journal.scratch !== scratch : !readBackup(scratch)) return;
  const leaveNotes = (notes: string[]): void => {
    stateDir(root);
    writeFileSync(notesPath(root), notes.join("\n"));
  };
  undoRun(root, scratch, journal?.mutated ?? [], leaveNotes, testsRanUntil);
}

function awaitGuardian({ root, machine, owner, guardian }: Journal): void {
  if (machine !== machineTag()) {
    const touched = statOf(journalPath(root))?.mtimeMs ?? 0;
    sleepSync(Math.min(SILENCE_MS, touched + SILENCE_MS - Date.now()));
    if ((statOf(journalPath(root))?.mtimeMs ?? 0) > touched) throw lockedError(root);
    return;
  }
  if (isAlive(owner.pid, owner.started)) throw lockedError(root, owner.pid);
  const deadline = Date.now() + GUARDIAN_PATIENCE_MS;
  while (guardian && isAlive(guardian.pid, guardian.started) && Date.now() < deadline) sleepSync(20);
}

function notesPath(root: string): string {
  return join(statePath(root), "in-place-notes.txt");
}
