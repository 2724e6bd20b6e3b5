import { execFileSync } from "node:child_process";

const settings = [
  "user.name=test",
  "user.email=test@example.invalid",
  "commit.gpgsign=false",
  "protocol.file.allow=always",
];

export function git(dir, ...args) {
  const options = { cwd: dir, encoding: "utf8", stdio: "pipe" };
  return execFileSync("git", [...settings.flatMap((setting) => ["-c", setting]), ...args], options).trim();
}

export function commitAll(dir) {
  git(dir, "add", "--all");
  git(dir, "commit", "--quiet", "--allow-empty", "--message", "change");
}

/** Makes `dir` a repository with one commit on main. */
export function initRepo(dir) {
  git(dir, "init", "--quiet", "--initial-branch", "main");
  commitAll(dir);
  return dir;
}
