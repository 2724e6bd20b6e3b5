// The table of processes where there is no /proc.
import { spawnSync } from "node:child_process";
import type { ProcessInfo } from "./process-info.ts";

const outputOf = (program: string, args: string[]): string =>
  spawnSync(program, args, { encoding: "utf8", maxBuffer: Infinity }).stdout ?? "";

/** `ps` gives an age as `[[days-]hours:]minutes:seconds`. */
function secondsIn(age: string): number {
  const units = [1, 60, 3600, 86_400];
  const parts = age.split(/[-:]/).reverse();
  return parts.reduce((sum, part, at) => sum + Number(part) * (units[at] ?? 0), 0);
}

function workingFolders(pids: number[]): Map<number, string> {
  const output = outputOf("lsof", ["-a", "-d", "cwd", "-Fpn", "-p", pids.join()]);
  return new Map(
    Array.from(output.matchAll(/^p(\d+)\n(?:f.*\n)?n(.*)/gm), ([, pid, dir = ""]) => [Number(pid), dir]),
  );
}

/**
 * macOS hides the environment of Apple's own programs, such as `sh`. An orphan among those is known only by its working
 * folder. That is slow to ask for, so it is asked only of orphans that are younger than mutest.
 */
export function listWithPs(environmentFlag: string): ProcessInfo[] {
  const table = outputOf("ps", [
    "-axww",
    environmentFlag,
    "-o",
    "pid=,ppid=,pgid=,rss=,etime=,state=,command=",
  ]);
  const rows = [...table.matchAll(/^ *(\d+) +(\d+) +(\d+) +(\d+) +(\S+) +[^Z ]\S* +(.*)$/gm)];
  const orphans = rows
    .filter(([, , parent, , , age = ""]) => parent === "1" && secondsIn(age) <= process.uptime() + 1)
    .map(([, pid]) => Number(pid));
  let folders: Map<number, string> | undefined;
  return rows.map(([, pid, parent, group, kb, , command]) => ({
    pid: Number(pid),
    parent: Number(parent),
    group: Number(group),
    started: 0,
    environment: () => `${command} `,
    cwd: () =>
      orphans.includes(Number(pid)) ? (folders ??= workingFolders(orphans)).get(Number(pid)) : undefined,
    memoryMb: () => Number(kb) / 1024,
  }));
}
