// A fixed path in the system's temporary folder cannot be made private without a namespace. So a test borrows it: what
// was there is noted before the first change, and src/sandbox/confine/loans.ts puts that back.
import type { Bounds, Copying, Ledger, Loan, Loans, LoansFolder } from "./bounds.ts" with {
  "resolution-mode": "import",
};

const fs: typeof import("node:fs") = require("node:fs");
const { dirname, join, sep }: typeof import("node:path") = require("node:path");
const { threadId }: typeof import("node:worker_threads") = require("node:worker_threads");
const { copyFile, isSmall }: Copying = require("./copying.cjs");
// Tests may replace any of these.
const {
  existsSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  unlinkSync,
  writeFileSync,
} = fs;
const { parse, stringify } = JSON;

const isWithin = (dir: string, path: string): boolean => (path + sep).startsWith(dir + sep);

/** The temporary folder of any run of mutest. */
const OF_A_RUN = /\/mutest-\d+-[0-9a-f]{4}\w{6}(\/|$)/;

module.exports = function openLoans(
  { shared, precious, logs }: Bounds,
  ledger: Ledger,
  seesAll: boolean,
): Loans {
  const noteOf = (path: string): string => join(logs, "loans" satisfies LoansFolder, ledger.nameFor(path));

  const canLend = (path: string): boolean =>
    shared.some((dir) => isWithin(dir, dirname(path))) &&
    !OF_A_RUN.test(path.replaceAll(sep, "/")) &&
    ![...precious, ...shared].some((each) => isWithin(path, each)) &&
    !precious.some((each) => isWithin(each, path));

  /** What `mkdtemp` or another program has made for the tests is known only by its age. */
  const isYoung = (path: string): boolean =>
    !seesAll && (lstatSync(path, { throwIfNoEntry: false })?.birthtimeMs ?? 0) > lstatSync(logs).birthtimeMs;

  function wasAbsent(path: string): boolean {
    if (!canLend(path)) return false;
    if (!existsSync(noteOf(path))) return isYoung(path) || wasAbsent(dirname(path));
    return (parse(readFileSync(noteOf(path), "utf8")) as Loan).was === "absent";
  }

  const isBorrowed = (path: string): boolean =>
    canLend(path) && (existsSync(noteOf(path)) || wasAbsent(path));

  function loanOf(path: string, bytes: string): Loan {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (stats?.isSymbolicLink()) return { path, was: "link", target: readlinkSync(path) };
    // A socket that is left over cannot be made again, and is of no use to anyone.
    if (!stats?.isDirectory() && !stats?.isFile()) return { path, was: "absent" };
    const { mode, uid, gid, mtimeMs } = stats;
    if (stats.isFile()) return (copyFile(path, bytes), { path, was: "file", mode, uid, gid, mtimeMs, bytes });
    for (const name of readdirSync(path)) note(join(path, name));
    return { path, was: "folder", mode, uid, gid };
  }

  /** Another sandbox may be at the same path. The first note stands, and no change comes before that. */
  function note(path: string): void {
    if (existsSync(noteOf(path))) return;
    const draft = `${noteOf(path)}.${process.pid}-${threadId}`;
    try {
      writeFileSync(draft, stringify(loanOf(path, `${draft}.bytes`)));
      linkSync(draft, noteOf(path));
      unlinkSync(draft);
    } catch (error) {
      if (!existsSync(noteOf(path))) throw error;
    }
  }

  return {
    canLend,
    isBorrowed,
    borrow(path) {
      const isNew = lstatSync(path, { throwIfNoEntry: false }) === undefined;
      const adding = `adding to ${dirname(path)}`;
      // What is there may be the user's, so a mutant gets only as much as the tests themselves have taken.
      if (!ledger.hasMutant()) for (const each of isNew ? [path, adding] : [path]) ledger.learn(each);
      const mayAdd = isNew && (shared.includes(dirname(path)) || ledger.isKnown(adding));
      if (!mayAdd && !ledger.permits("change", path)) return false;
      if (!isSmall(path)) return (ledger.refuse("change", path), false);
      note(path);
      return true;
    },
  };
};
