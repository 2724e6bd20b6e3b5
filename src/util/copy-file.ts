import {
  closeSync,
  constants,
  copyFileSync,
  fchmodSync,
  ftruncateSync,
  openSync,
  readSync,
  statSync,
  utimesSync,
  writeSync,
} from "node:fs";
import { orElse } from "./disk.ts";
import { loadLibc } from "./libc.ts";

const STEP_BYTES = 2 ** 20;
const { COPYFILE_EXCL, COPYFILE_FICLONE, COPYFILE_FICLONE_FORCE } = constants;

let clonefile: ((from: string, to: string, flags: number) => number) | undefined;

/** Node makes no reflinks on macOS, though its disks have them. */
function clonedOnMacOs(from: string, to: string): boolean {
  if (process.platform !== "darwin") return false;
  clonefile ??= orElse(
    () => loadLibc().declare("int clonefile(const char *, const char *, int)"),
    () => -1,
  );
  return clonefile(from, to, 0) === 0;
}

/** Leaves a hole for each run of zeros. The system's own copy would fill those of a sparse file. */
function* copyBytes(from: string, to: string, mode: number): Generator<void> {
  const [bytes, zeros] = [Buffer.allocUnsafe(STEP_BYTES), Buffer.alloc(STEP_BYTES)];
  const source = openSync(from, "r");
  let copy: number | undefined;
  try {
    copy = openSync(to, "wx");
    let [at, length] = [0, 0];
    while ((length = readSync(source, bytes, 0, STEP_BYTES, at)) > 0) {
      let written = zeros.compare(bytes, 0, length, 0, length) === 0 ? length : 0;
      while (written < length) written += writeSync(copy, bytes, written, length - written, at + written);
      at += length;
      yield;
    }
    ftruncateSync(copy, at);
    fchmodSync(copy, mode & 0o7777);
  } finally {
    for (const file of [source, copy]) if (file !== undefined) closeSync(file);
  }
}

/** As `copyFile`, with a pause after each part of a large file. */
export function* copyFileInSteps(from: string, to: string, mtimeMs?: number): Generator<void> {
  const stats = statSync(from);
  const copy = (flag: number): boolean => (copyFileSync(from, to, flag | COPYFILE_EXCL), true);
  const isCopied =
    clonedOnMacOs(from, to) ||
    (stats.size <= STEP_BYTES ? copy(COPYFILE_FICLONE) : orElse(() => copy(COPYFILE_FICLONE_FORCE), false));
  if (!isCopied) yield* copyBytes(from, to, stats.mode);
  const time = (mtimeMs ?? stats.mtimeMs) / 1000;
  utimesSync(to, time, time);
}

/** Keeps the mode and the time, which incremental builds go by. Nothing may be at `to`. */
export function copyFile(from: string, to: string, mtimeMs?: number): void {
  Array.from(copyFileInSteps(from, to, mtimeMs));
}
