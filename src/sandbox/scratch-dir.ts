import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { hostname, tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { orElse, realPathOf, statOf } from "../util/disk.ts";
import { messageOf, MutestError, usageError } from "../util/errors.ts";
import { remove, writing } from "../util/files.ts";
import type { Log } from "../util/log.ts";
import { isScratchDir, SCRATCH_NAME } from "../util/scratch-name.ts";
import { returnLoans } from "./confine/loans.ts";
import { endFamilySync, runFamily } from "./process/family.ts";
import { isAlive } from "./process/process-table.ts";

/** A file in a folder that the user asked to keep. */
const KEEP = "keep";

/** A file in a folder whose backup an in-place project still needs. */
export const BACKUP_MARK = "backup";

/** A file whose time is that of the run's last sign of life, by the clock that files are stamped with. */
export const HEARTBEAT = "heartbeat";

/** A file with the process id of the guardian. */
const GUARDIAN = "guardian";

/** A test may have written this long after the run's last sign of life. */
const BEAT_SLACK_MS = 1000;

export function noteGuardian(dir: string, pid: number | undefined): void {
  if (pid !== undefined) writing(dir, () => writeFileSync(join(dir, GUARDIAN), String(pid)));
}

/** A child that was being started as the run died can hold the guardian's pipe open for ever. */
const GUARDIAN_PATIENCE_MS = 60_000;

function hasGuardian(dir: string): boolean {
  const note = join(dir, GUARDIAN);
  const isRecent = Date.now() - Math.max(lastBeat(dir), statOf(note)?.mtimeMs ?? 0) < GUARDIAN_PATIENCE_MS;
  return isRecent && orElse(() => isAlive(Number(readFileSync(note, "utf8")) || NaN), false);
}

export function beat(dir: string): void {
  writeFileSync(join(dir, HEARTBEAT), "");
}

export function lastBeat(dir: string): number {
  return statOf(join(dir, HEARTBEAT))?.mtimeMs ?? 0;
}

/** Containers may share a temporary folder, and one's process ids mean nothing in another. */
export function machineTag(): string {
  const namespace = existsSync("/proc/self/ns/pid") ? readlinkSync("/proc/self/ns/pid") : "";
  return createHash("sha256")
    .update(hostname() + namespace)
    .digest("hex")
    .slice(0, 4);
}

/** Makes a folder in `parent`, and gives its real path. */
export function makeTempDir(prefix: string, parent = tmpdir()): string {
  try {
    return realpathSync.native(writing(parent, () => mkdtempSync(join(parent, prefix))));
  } catch (error) {
    if (error instanceof MutestError) throw error;
    throw usageError(
      `Cannot make a folder in ${parent} (${messageOf(error)}). Set TMPDIR to a folder that you can write to.`,
    );
  }
}

export function makeScratchDir(keep: boolean, parent?: string): string {
  const dir = makeTempDir(`mutest-${process.pid}-${machineTag()}`, parent);
  if (keep) writing(dir, () => writeFileSync(join(dir, KEEP), ""));
  return dir;
}

export function runIdOf(dir: string): string {
  return basename(dir).slice("mutest-".length).replace("-", "_");
}

/** Ends what is left of a run's processes. */
export function endProcessesOf(dir: string, since = 0, leaders: number[] = []): void {
  endFamilySync(runFamily(runIdOf(dir), dir, since, leaders));
}

/** The one folder that all sandboxes may add to. */
export const logsIn = (dir: string): string => join(dir, "logs");

export const twinOf = (dir: string): string => join(realPathOf("/tmp"), basename(dir));

/**
 * The path of a socket has about a hundred bytes, so the tests' temporary folders go where the way to them is shortest.
 * If that is on another disk than the one that the user chose, it only leads there.
 */
export function makeShortTwin(dir: string): string {
  const twin = twinOf(dir);
  if (process.platform === "win32" || twin.length >= dir.length) return dir;
  const isOnOneDisk = statOf(dirname(twin))?.dev === statOf(dir)?.dev;
  return orElse(() => (isOnOneDisk ? mkdirSync(twin, 0o700) : symlinkSync(dir, twin), twin), dir);
}

export function removeScratchDir(dir: string): void {
  if (!isScratchDir(dir) || [KEEP, BACKUP_MARK].some((mark) => existsSync(join(dir, mark)))) return;
  if (statOf(twinOf(dir))?.uid === statOf(dir)?.uid) remove(twinOf(dir));
  remove(dir);
}

/** For a run that died together with its guardian. What has changed since is somebody else's, and stays. */
export function returnOldLoans(dir: string): void {
  const diedAt = lastBeat(dir) + BEAT_SLACK_MS;
  returnLoans(logsIn(dir), undefined, (path) => (statOf(path)?.ctimeMs ?? 0) > diedAt);
}

/** Clears up after runs that died together with their guardians. */
export function removeStaleBeside(own: string, log: Log): void {
  const tag = machineTag();
  for (const name of readdirSync(dirname(own))) {
    const [, pid, machine] = SCRATCH_NAME.exec(name) ?? [];
    if (machine !== tag || isAlive(Number(pid))) continue;
    const dir = join(dirname(own), name);
    const stats = statOf(dir);
    if (!stats?.isDirectory() || stats.uid !== statOf(own)?.uid || hasGuardian(dir)) continue;
    try {
      endProcessesOf(dir);
      returnOldLoans(dir);
      removeScratchDir(dir);
    } catch (error) {
      log.debug(`Could not remove the stale folder ${dir}: ${messageOf(error)}`);
    }
  }
}
