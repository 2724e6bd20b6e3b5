import { randomBytes } from "node:crypto";
import {
  closeSync,
  fchmodSync,
  mkdirSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { statOf } from "./disk.ts";

const BATCH_LENGTH = 1 << 16;

/** Readers see the old file or the whole new one. A link stays a link, and a file keeps its permissions. */
export function writeAtomically(path: string, pieces: Iterable<string | Buffer>): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  // A rename would put a plain file in the place of /dev/null or of a pipe.
  if (existing && !existing.isFile()) return writePieces(path, pieces);
  const target = linkTarget(path);
  mkdirSync(dirname(target), { recursive: true });
  const temporary = join(dirname(target), `.mutest-${randomBytes(6).toString("hex")}.tmp`);
  try {
    writePieces(temporary, pieces, existing?.mode);
    renameSync(temporary, target);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** The file that a write to `path` reaches, which need not exist yet. Throws if links go round in a circle. */
export function linkTarget(path: string): string {
  if (!statOf(path)?.isSymbolicLink()) return path;
  if (statSync(path, { throwIfNoEntry: false })) return realpathSync(path);
  return linkTarget(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

function writePieces(path: string, pieces: Iterable<string | Buffer>, mode?: number): void {
  const descriptor = openSync(path, "w");
  try {
    if (mode !== undefined) fchmodSync(descriptor, mode & 0o777);
    for (const piece of pieces) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}

/** Joins small pieces, to save system calls. */
export function* batched(pieces: Iterable<string>, terminator = ""): Generator<string> {
  let batch = "";
  for (const piece of pieces) {
    batch += piece + terminator;
    if (batch.length < BATCH_LENGTH) continue;
    yield batch;
    batch = "";
  }
  if (batch) yield batch;
}

/** Settles when all has been written, or when the reader has gone, as `head` does. */
export async function writeStream(stream: NodeJS.WriteStream, pieces: Iterable<string>): Promise<void> {
  for (const piece of pieces) {
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) =>
      stream.write(piece, done),
    );
    if (error?.code === "EPIPE" || error?.code === "ERR_STREAM_DESTROYED") return;
    if (error) throw error;
  }
}
