import { usageError } from "../../util/errors.ts";
import { git, gitFiles } from "./git.ts";

/** The commit where HEAD left `ref`. When there is none, the error gives the command that fetches it. */
export function mergeBase(root: string, ref: string): string {
  const shallowness = git(root, ["rev-parse", "--is-shallow-repository"]);
  if (!shallowness.ok)
    throw usageError(`--since needs a git repository at ${root}: ${shallowness.complaint}`);
  if (gitFiles(root, "all").length === 0) {
    throw usageError(`--since cannot tell what changed, because git ignores all of ${root}. Run without it.`);
  }
  const shallow = shallowness.text.trim() === "true";
  if (!commitOf(root, "HEAD"))
    throw usageError("--since needs a commit, and this branch has none. Run without it.");
  const commit = commitOf(root, ref);
  if (!commit) throw usageError(`--since: git knows no commit "${ref}". ${howToFetch(root, ref, shallow)}`);

  const base = git(root, ["merge-base", commit, "HEAD"]);
  if (base.ok) return base.text.trim();
  throw usageError(
    shallow
      ? `--since: this clone is shallow, and lacks the commit where HEAD left "${ref}". Run: git fetch --unshallow${actionsAdvice}`
      : `--since: HEAD and "${ref}" have no history in common. Name the branch that this one started from.`,
  );
}

const actionsAdvice = "\nIn CI, clone in full: fetch-depth: 0 on GitHub Actions, GIT_DEPTH: 0 on GitLab.";

function commitOf(root: string, ref: string): string {
  return git(root, ["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`]).text.trim();
}

function howToFetch(root: string, ref: string, shallow: boolean): string {
  const remotes = git(root, ["remote"]).text.split("\n").filter(Boolean);
  const holder = remotes.find((name) => commitOf(root, `${name}/${ref}`));
  if (holder) return `Use: --since ${holder}/${ref}`;

  const named = remotes.find((name) => ref.startsWith(`${name}/`));
  const remote = named ?? remotes.find((name) => name === "origin") ?? remotes[0];
  if (!remote) return "To see the branches and tags, run: git for-each-ref";
  const fetch = `git fetch ${shallow ? "--unshallow " : ""}${remote}`;
  // A clone of one branch fetches no other unless it is told where to put it.
  const branch = named ? ref.slice(named.length + 1) : ref;
  const isName = /^\w[\w./-]*$/.test(branch) && !/^[\da-f]{7,64}$/.test(branch);
  const refspec = isName ? ` ${branch}:${named ? `refs/remotes/${ref}` : branch}` : "";
  return `Check its spelling, or run: ${fetch}${refspec}${shallow ? actionsAdvice : ""}`;
}
