import { spawnSync } from "node:child_process";

interface GitAnswer {
  ok: boolean;
  bytes: Buffer;
  text: string;
  /** The first line of what git, or the attempt to start it, complained of. */
  complaint: string;
}

/** A git hook sets these, some as relative paths. They would point git away from the folder that it is asked about. */
const hookVariables = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };

/** A file system monitor that is out of date, or the cache that relies on it, would hide new files. */
const freshListing = ["-c", "core.fsmonitor=", "-c", "core.untrackedCache=false"];

export function git(dir: string, args: string[], input?: string): GitAnswer {
  const { status, stdout, stderr, error } = spawnSync("git", args, {
    cwd: dir,
    input,
    maxBuffer: Infinity,
    env: { ...process.env, ...hookVariables, GIT_OPTIONAL_LOCKS: "0" },
  });
  const bytes = stdout ?? Buffer.alloc(0);
  const [complaint = ""] = (error ? `git could not be started (${error.message})` : String(stderr)).split(
    "\n",
  );
  return { ok: status === 0, bytes, text: String(bytes), complaint };
}

/** The files under `dir` that git does not ignore, from `dir`. A repository inside it is one entry. */
export function gitFiles(dir: string, which: "all" | "untracked"): string[] {
  const flags = ["--others", "--exclude-standard", "--exclude=node_modules", "--exclude=.mutest"];
  const { text } = git(dir, [
    ...freshListing,
    "ls-files",
    "-z",
    ...flags,
    ...(which === "all" ? ["--cached"] : []),
  ]);
  // A file in a merge conflict is listed once for each side.
  return [...new Set(text.split("\0").map((entry) => entry.replace(/\/$/, "")))].filter(Boolean);
}
