import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { orElse } from "../../util/disk.ts";
import { codeOf } from "../../util/errors.ts";
import type { ProcessInfo } from "./process-info.ts";
import { listWithPs } from "./ps.ts";

const linux = process.platform === "linux";

/** What follows each variable in `environment()`. */
export const SEPARATOR = linux ? "\0" : " ";

/** Reading the table costs a few system calls on Linux, and a run of `ps` elsewhere. */
export const POLL_MS = linux ? 200 : 1000;

/** Processes that are older than any which is looked for. They are read once. */
let elders = { since: 0, pids: new Set<string>() };

/** The first processes of the trees that are running, whichever run in this process they belong to. */
export const leaders = new Set<number>();

const textOf = (pid: number | "self", name: string): string =>
  // A process may end at any moment, or be another user's.
  orElse(() => readFileSync(`/proc/${pid}/${name}`, "utf8"), "");

/** The name in brackets that comes before them may hold spaces and brackets of its own. */
function statFields(pid: number | "self"): string[] {
  const stat = textOf(pid, "stat");
  return stat === "" ? [] : stat.slice(stat.lastIndexOf(")") + 2).split(" ");
}

const statusNumber = (pid: number | "self", name: string): number =>
  Number(new RegExp(`^${name}:\\s*(\\d+)`, "m").exec(textOf(pid, "status"))?.[1]);

/** Whether it runs under a seccomp filter that mutest's main thread does not. For Linux, like the next two. */
export const isFiltered = (pid: number): boolean =>
  statusNumber(pid, "Seccomp_filters") > statusNumber("self", "Seccomp_filters");

export const realUserOf = (pid: number): number | undefined => statusNumber(pid, "Uid") || undefined;

/** A child that this process has started itself is in its session, or leads one. */
function isAdopted(pid: number, [, parent, , session]: string[]): boolean {
  if (Number(parent) !== process.pid || leaders.has(pid) || session === statFields("self")[3]) return false;
  return Number(session) !== pid || isFiltered(pid);
}

/** The adopted processes that have ended, and wait to be collected. */
export function endedOrphans(): number[] {
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name) && !elders.pids.has(name))
    .map(Number)
    .filter((pid) => {
      const fields = statFields(pid);
      return fields[0] === "Z" && isAdopted(pid, fields);
    });
}

/** Leaves out, where that is cheap to tell, those that started before `since`. Empty on Windows. */
export function listProcesses(since: number): ProcessInfo[] {
  if (process.platform === "win32") return [];
  if (!linux) return listWithPs(process.platform === "darwin" ? "-E" : "-e");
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
  const read = (name: string): string => textOf(pid, name);
  const fields = statFields(pid);
  if (fields[0] === undefined || fields[0] === "Z" || fields[0] === "X") return undefined;
  let environment: string | undefined;
  return {
    pid,
    parent: isAdopted(pid, fields) ? 1 : Number(fields[1]),
    group: Number(fields[2]),
    started: Number(fields[19]),
    environment: () => (environment ??= read("environ")),
    cwd: () => orElse(() => readlinkSync(`/proc/${pid}/cwd`), undefined),
    ownMemoryMb() {
      const sizes = [...read("smaps_rollup").matchAll(/^(?:Pss_Anon|Pss_Shmem|SwapPss):\s*(\d+)/gm)];
      return sizes.length > 0 ? sizes.reduce((sum, [, kb]) => sum + Number(kb), 0) / 1024 : this.memoryMb();
    },
    memoryMb() {
      // Pages of files, such as Node's own program, are shared and would count once for each process.
      const sizes = [...read("status").matchAll(/^(?:RssAnon|RssShmem|VmSwap):\s*(\d+)/gm)];
      return sizes.reduce((sum, [, kb]) => sum + Number(kb), 0) / 1024;
    },
  };
}
