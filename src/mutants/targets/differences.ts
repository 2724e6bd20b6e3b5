// Which tracked paths differ from a commit, whatever git has been told to overlook.
import { join } from "node:path";
import { statOf } from "../../util/disk.ts";
import { usageError } from "../../util/errors.ts";
import { git, gitFiles } from "./git.ts";
import { changedUnwatched, entriesAt, submoduleMode } from "./unwatched.ts";

export interface Difference {
  path: string;
  /** For a file that the commit has, under this name or another: its blob there. */
  blob?: string;
  /** The path that it had there, if it has been renamed. */
  from?: string;
}

/** Each of these settings could otherwise make git pass over a file that was written, or name one that was not. */
const settings = [
  "core.fsmonitor=",
  "core.trustctime=true",
  "core.checkStat=default",
  "diff.autoRefreshIndex=true",
].flatMap((setting) => ["-c", setting]);

const diffFlags = [
  "--raw",
  "-z",
  "--no-abbrev",
  "--find-renames",
  "--relative",
  "--no-color",
  "--no-ext-diff",
  "--no-textconv",
  // This overrides every setting for submodules, and compares only their commits. Their files are looked at below.
  "--ignore-submodules=dirty",
];

/** Paths lead from `dir`. A rename gives both of its paths, and a submodule gives its folder. */
export function differencesFrom(dir: string, commit: string): Difference[] {
  const diff = git(dir, [...settings, "diff", ...diffFlags, commit, "--"]);
  if (!diff.ok) throw usageError(`--since: git diff failed: ${diff.complaint}`);
  const seen = parseRawDiff(diff.text);
  const paths = new Set(seen.map(({ path }) => path));
  const others = entriesAt(dir, commit).filter(({ path }) => !paths.has(path));
  const submodules = others.filter(
    ({ path, mode, object }) => mode === submoduleMode && submoduleDiffers(join(dir, path), object),
  );
  return [
    ...seen,
    ...changedUnwatched(dir, others).map(({ path, object }) => ({ path, blob: object })),
    ...submodules.map(({ path }) => ({ path })),
  ];
}

function submoduleDiffers(dir: string, commit: string): boolean {
  // One that is not checked out has no files, and git would answer for the repository around it.
  if (!statOf(join(dir, ".git"))) return false;
  return (
    git(dir, ["rev-parse", "HEAD"]).text.trim() !== commit ||
    gitFiles(dir, "untracked").length > 0 ||
    differencesFrom(dir, commit).length > 0
  );
}

/** Each entry is ":mode mode blob blob status", then one path, or the old and the new for a rename. */
function parseRawDiff(text: string): Difference[] {
  const fields = text.split("\0").values();
  const entries: Difference[] = [];
  for (const header of fields) {
    const [mode, , blob, , status] = header.split(" ");
    if (!status) break;
    const from = status.startsWith("R") ? String(fields.next().value) : undefined;
    if (from !== undefined) entries.push({ path: from });
    const path = String(fields.next().value);
    entries.push({ path, blob: mode?.startsWith(":100") ? blob : undefined, from });
  }
  return entries;
}
