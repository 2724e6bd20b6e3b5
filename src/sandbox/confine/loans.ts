// Puts back what the tests have borrowed in the system's temporary folders, by the notes of runtime/guard/loans.cts.
import { chmodSync, chownSync, lstatSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import type { Loan, LoansFolder } from "../../runtime/guard/bounds.ts";
import { copyFile } from "../../util/copy-file.ts";
import { namesIn, orElse, statOf } from "../../util/disk.ts";
import { isReachable, remove, sameBytes } from "../../util/files.ts";

export const loansIn = (logs: string): string => join(logs, "loans" satisfies LoansFolder);

function putBack(loan: Loan): void {
  const { path } = loan;
  // A test may have put a link in the place of one of its folders.
  if (!isReachable(path)) return;
  const isSound =
    loan.was === "folder" ? statOf(path)?.isDirectory() : loan.was === "file" && sameBytes(path, loan.bytes);
  if (!isSound) {
    remove(path);
    if (loan.was === "folder") mkdirSync(path);
    if (loan.was === "file") copyFile(loan.bytes, path, loan.mtimeMs);
    if (loan.was === "link") symlinkSync(loan.target, path);
  }
  if (!("mode" in loan)) return;
  const { uid, gid, mode } = lstatSync(path);
  if (mode !== loan.mode) chmodSync(path, loan.mode & 0o7777);
  if (uid !== loan.uid || gid !== loan.gid) chownSync(path, loan.uid, loan.gid);
}

/** Leaves the loans whose notes have the names in `kept`, and the paths that are in use. */
export function returnLoans(
  logs: string,
  kept: ReadonlySet<string> = new Set(),
  isInUse = (_path: string): boolean => false,
): void {
  const notes = namesIn(loansIn(logs))
    .filter((name) => !name.includes(".") && !kept.has(name))
    .map((name) => join(loansIn(logs), name))
    .flatMap((note) => orElse(() => [{ note, loan: JSON.parse(readFileSync(note, "utf8")) as Loan }], []))
    .filter(({ loan }) => !isInUse(loan.path));
  for (const { note, loan } of notes.sort((a, b) => a.loan.path.length - b.loan.path.length)) {
    // What a test has made as another user may be beyond mutest's rights.
    orElse(() => putBack(loan), undefined);
    remove(note);
    if (loan.was === "file") remove(loan.bytes);
  }
}
