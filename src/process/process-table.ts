import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { orElse } from "../util/disk.ts";
import { codeOf } from "../util/errors.ts";

/** A live process, as the system describes it. */
export interface ProcessInfo {
  pid: number;
  parent: number;
  group: number;
  /** Tells it from a later process with the same id. Clock ticks since boot on Linux, else 0. */
  started: number;
  /** Holds `NAME=value` and a separator for each variable that it started with. */
  environment(): string;
  cwd(): string | undefined;
  memoryMb(): number;
}

const linux = process.platform === "linux";

/** What follows each variable in `environment()`. */
export const SEPARATOR = linux ? "\0" : " ";

/** Reading the table costs a few system calls on Linux, and a run of `ps` elsewhere. */
export const POLL_MS = linux ? 200 : 1000;

/** Processes that are older than any which is looked for. They are read once. */
let elders = { since: 0, pids: new Set<string>() };

/** Leaves out, where that is cheap to tell, those that started before `since`. Empty on Windows. */
export function listProcesses(since: number): ProcessInfo[] {
  if (process.platform === "win32") return [];
  if (!linux) return listWithPs();
  const known = elders.since === since ? elders.pids : new Set<string>();
  elders = { since, pids: new Set() };
  const found: ProcessInfo[] = [];
  for (const name of readdirSync("/proc")) {
    if (!/^\d+$/.test(name)) continue;
    const info = known.has(name) ? undefined : readProc(Number(name));
    if (info && info.started >= since) found.push(info);
    else if (info || known.has(name)) elders.pids.add(name);
  }
  return found;
}

export function startOf(pid: number): number {
  return (linux && readProc(pid)?.started) || 0;
}

/** With `started`, a later process that was given the same id does not count. */
export function isAlive(pid: number, started = 0): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) !== "EPERM") return false;
  }
  if (!linux) return true;
  const info = readProc(pid);
  return info !== undefined && (started === 0 || info.started === started);
}

/** Undefined for a process that has ended, also when nobody has waited for it yet. */
function readProc(pid: number): ProcessInfo | undefined {
  // A process may end at any moment, or be another user's.
  const read = (name: string): string => orElse(() => readFileSync(`/proc/${pid}/${name}`, "utf8"), "");
  const stat = read("stat");
  // The name in brackets may hold spaces and brackets of its own.
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  if (stat === "" || fields[0] === "Z" || fields[0] === "X") return undefined;
  let environment: string | undefined;
  return {
    pid,
    parent: Number(fields[1]),
    group: Number(fields[2]),
    started: Number(fields[19]),
    environment: () => (environment ??= read("environ")),
    cwd: () => orElse(() => readlinkSync(`/proc/${pid}/cwd`), undefined),
    memoryMb() {
      // Pages of files, such as Node's own program, are shared and would count once for each process.
      const sizes = [...read("status").matchAll(/^(?:RssAnon|RssShmem|VmSwap):\s*(\d+)/gm)];
      return sizes.reduce((sum, [, kb]) => sum + Number(kb), 0) / 1024;
    },
  };
}

function listWithPs(): ProcessInfo[] {
  const withEnvironment = process.platform === "darwin" ? "-E" : "-e";
  const { stdout } = spawnSync(
    "ps",
    ["-axww", withEnvironment, "-o", "pid=,ppid=,pgid=,rss=,state=,command="],
    {
      encoding: "latin1",
      maxBuffer: 256 * 1024 * 1024,
    },
  );
  return [...(stdout ?? "").matchAll(/^ *(\d+) +(\d+) +(\d+) +(\d+) +[^Z ]\S* +(.*)$/gm)].map(
    ([, pid, parent, group, kb, command]) => ({
      pid: Number(pid),
      parent: Number(parent),
      group: Number(group),
      started: 0,
      environment: () => `${command} `,
      cwd: () => undefined,
      memoryMb: () => Number(kb) / 1024,
    }),
  );
}
