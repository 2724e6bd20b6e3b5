// Confinement on macOS, by `sandbox-exec`. Of the rules in a profile, the last that matches decides.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Bounds } from "../../runtime/guard/bounds.ts";
import { remove } from "../../util/files.ts";
import type { Launch } from "../process/child.ts";

const PROGRAM = "/usr/bin/sandbox-exec";

/** The paths are parameters, so that none is read as a part of the profile. */
export function seatbeltArguments({ own, allowed, shared, precious, logs }: Bounds): string[] {
  const paths: string[] = [];
  const rule = (verdict: string, dirs: string[]): string[] =>
    dirs.map((dir) => `(${verdict} file-write* (subpath (param "P${paths.push(dir) - 1}")))`);
  const profile = [
    "(version 1)",
    "(allow default)",
    "(deny file-write*)",
    ...rule("allow", shared),
    ...rule("deny", precious),
    ...rule("allow", [...own, ...allowed, logs]),
    '(allow file-write* (regex #"^/dev/(null|zero|u?random|tty|ptmx|dtracehelper|ttys[0-9]+|fd/[0-9]+)$"))',
    // No sandbox may start a program that runs as root, and tools that end process trees need this one.
    '(allow process-exec (literal "/bin/ps") (with no-sandbox))',
  ];
  return [...paths.flatMap((path, at) => ["-D", `P${at}=${path}`]), "-p", profile.join("\n")];
}

export function inSeatbelt(args: string[], launch: Launch): Launch {
  const command = launch.shell ? ["/bin/sh", "-c", launch.file] : [launch.file, ...launch.args];
  return { ...launch, file: PROGRAM, args: [...args, ...command], shell: false };
}

/** Tries a write to each side of the bounds. Undefined if the one works and the other does not. */
export function seatbeltComplaint(args: string[], inside: string, outside: string): string | undefined {
  const files = [inside, outside].map((dir) => join(dir, `probe-${crypto.randomUUID()}`));
  const script = 'true > "$0"; true > "$1"';
  const { error, stderr } = spawnSync(PROGRAM, [...args, "/bin/sh", "-c", script, ...files]);
  const [isAllowed, isLeaked] = files.map((file) => existsSync(file));
  files.forEach(remove);
  if (isLeaked) return "sandbox-exec let a write through";
  return isAllowed ? undefined : `sandbox-exec fails: ${error?.message ?? String(stderr).split("\n")[0]}`;
}
