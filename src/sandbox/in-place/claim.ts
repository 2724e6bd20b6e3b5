import { existsSync, readFileSync, utimesSync } from "node:fs";
import { basename, join, sep } from "node:path";
import type { Repairable } from "../../model/repairable.ts";
import { statOf } from "../../util/disk.ts";
import { ExitCode, messageOf, MutestError } from "../../util/errors.ts";
import { remove, sameBytes, signatureOf } from "../../util/files.ts";
import type { Log } from "../../util/log.ts";
import { startOf } from "../process/process-table.ts";
import { type SandboxFiles, sandboxFiles } from "../sandbox-files.ts";
import { BACKUP_MARK, beat, machineTag } from "../scratch-dir.ts";
import { isLastingViteCache } from "../vite-cache.ts";
import { type Backup, refillStores, takeBackup } from "./backup.ts";
import { type Displaced, listPaths, openDisplaced } from "./displaced.ts";
import {
  createJournal,
  digestOf,
  type Journal,
  journalPath,
  removeJournal,
  updateJournal,
} from "./journal.ts";

/** The sandbox's temporary folder, and what else is repaired along with the project. */
type Beside = { tmp: string; others: Repairable[] };

export interface InPlace {
  /** Backs the project up, and gives it as a sandbox. */
  open(beside: Beside, signal: AbortSignal): Promise<SandboxFiles>;
  /** Restores the project and gives up the lock. No test may be running. */
  close(): void;
}

const HEARTBEAT_MS = 250;

/** Locks the project for one in-place run. */
export function claimInPlace(root: string, scratch: string, guardian: number | undefined, log: Log): InPlace {
  const journal: Journal = {
    version: 1,
    root,
    machine: machineTag(),
    owner: { pid: process.pid, started: startOf(process.pid) },
    guardian: guardian === undefined ? undefined : { pid: guardian, started: startOf(guardian) },
    scratch,
    mutated: [],
  };
  createJournal(journal);
  const displaced = openDisplaced(root);
  const heartbeat = setInterval(() => showLife(journal), HEARTBEAT_MS).unref();
  let files: SandboxFiles | undefined;

  return {
    async open(beside, signal) {
      const backup = await takeBackup(root, scratch, signal);
      showLife(journal);
      return (files = filesInPlace(journal, backup, displaced, beside));
    },
    close() {
      clearInterval(heartbeat);
      try {
        files?.reset();
      } catch (error) {
        // Said here, since a run that is ending on another error passes over this one.
        log.warn(
          `A mutant may be left in ${root}. The next run of mutest will try to take it out. ` +
            `The original files are in ${join(scratch, "original")}.`,
        );
        throw new MutestError(`Could not restore the project: ${messageOf(error)}`, ExitCode.incomplete);
      }
      removeJournal(root, scratch);
      remove(join(scratch, BACKUP_MARK));
      if (displaced.paths.size === 0) return;
      log.warn(
        `Files that were written during the run have been put back as they were: ${listPaths(displaced.paths)}. ` +
          `If any was your own work, it is in ${displaced.dir}.`,
      );
    },
  };
}

/** After a crash, what is older than the last sign of life was the run's doing. */
function showLife({ root, scratch }: Journal): void {
  try {
    beat(scratch);
    utimesSync(journalPath(root), new Date(), new Date());
  } catch {
    // A mutant has deleted the journal, which the next repair writes again.
  }
}

function filesInPlace(journal: Journal, backup: Backup, displaced: Displaced, beside: Beside): SandboxFiles {
  const { root, snapshot } = backup;

  function isOurs(path: string): boolean {
    if (sameBytes(join(root, path), join(snapshot.dir, path))) return true;
    const known = journal.mutated.find(({ file }) => join(file) === path);
    return (
      known !== undefined &&
      statOf(join(root, path))?.isFile() === true &&
      digestOf(readFileSync(join(root, path))) === known.mutant
    );
  }

  return sandboxFiles({
    dir: root,
    root,
    ...beside,
    snapshot,
    expected: new Map(
      [...snapshot.entries.keys()].map((path) => [path, signatureOf(statOf(join(root, path)))]),
    ),
    spared: (path) =>
      backup.spared.has(path) || basename(path) === ".mutest" || isLastingViteCache(root, path),
    discard: (path) => (isOurs(path) ? remove(join(root, path)) : displaced.move(path)),
    journal(path, mutant) {
      const file = path.replaceAll(sep, "/");
      journal.mutated = journal.mutated.filter((other) => other.file !== file);
      if (mutant) {
        const original = readFileSync(join(snapshot.dir, path), "base64");
        journal.mutated.push({ file, original, mutant: digestOf(mutant) });
      }
      updateJournal(journal);
    },
    afterRepair() {
      refillStores(backup);
      if (!existsSync(journalPath(root))) updateJournal(journal);
    },
  });
}
