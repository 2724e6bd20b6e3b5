// No test pushes to the user's remotes. Git is told to use a helper for those, which only notes the attempt.
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Bounds } from "../runtime/guard/bounds.ts";

export type GitSetting = [key: string, value: string];

const PREFIX = "mutest::";

/** Asks git in `cwd`, or about one config file. A remote that a test adds for itself is not affected. */
export function settingsAgainstPushes(cwd: string, file?: string): GitSetting[] {
  const source = file === undefined ? [] : ["--includes", "--file", file];
  const args = ["config", ...source, "--null", "--get-regexp", String.raw`^remote\..*\.(push)?url$`];
  const { stdout } = spawnSync("git", args, { cwd, encoding: "utf8", windowsHide: true });
  return Array.from((stdout ?? "").matchAll(/\.(push)?url\n([^\0]+)/g), ([, isForPushes, url = ""]) => [
    `url.${PREFIX}${url}.${isForPushes ? "insteadOf" : "pushInsteadOf"}`,
    url,
  ]);
}

export function asConfigText(settings: GitSetting[]): string {
  return settings
    .map(([key, value]) => {
      const [, section, subsection, name] = /^(\w+)\.(.*)\.(\w+)$/s.exec(key) ?? [];
      return `[${section} ${JSON.stringify(subsection)}]\n\t${name} = ${JSON.stringify(value)}\n`;
    })
    .join("");
}

/** Git finds it in PATH, by the name in `PREFIX`. */
export function writePushHelper(dir: string, { trace, mutantMark }: Bounds): void {
  const quoted = (path: string): string => `'${path.replaceAll("'", String.raw`'\''`)}'`;
  const event = '{"refused":{"action":"push","target":"a remote of the project","mutant":"%s"}}';
  const script = [
    "#!/bin/sh",
    `printf '${event}\\n' "$(cat ${quoted(mutantMark)} 2>/dev/null)" >> ${quoted(trace)}`,
    "echo 'mutest does not let a test push to a remote of the project.' >&2",
    "exit 1\n",
  ];
  mkdirSync(dir, { recursive: true });
  writeFileSync(join(dir, "git-remote-mutest"), script.join("\n"), { mode: 0o755 });
}
