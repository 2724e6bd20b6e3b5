import { isWithin } from "../../util/files.ts";
import type { ProcessInfo } from "./process-info.ts";
import { listProcesses, SEPARATOR } from "./process-table.ts";

/** How to tell the processes of one tree, or of a whole run, from everybody else's. */
export interface Family {
  /** The start of a variable that they inherit. */
  marker: string;
  /** No member started before this; see `ProcessInfo.started`. */
  since: number;
  /** The first processes, which lead process groups. */
  leaders: number[];
  /** A folder of mutest's own that they run in. */
  home?: string;
  /** Ids and start times of the members seen so far. */
  seen: Map<number, number>;
}

/** Each run has a variable of its own, so a run inside a run keeps the outer one's. */
export function markerName(runId: string): string {
  return `MUTEST_RUN_${runId}`;
}

export function treeMarker(runId: string, tree: number): string {
  return `${markerName(runId)}=${tree}${SEPARATOR}`;
}

export function runFamily(runId: string, home: string, since: number, leaders: number[]): Family {
  return { marker: `${markerName(runId)}=`, since, leaders, home, seen: new Map() };
}

export function membersOf(family: Family, table: ProcessInfo[]): ProcessInfo[] {
  const candidates = table.filter(({ pid, started }) => pid !== process.pid && started >= family.since);
  const members = new Set(
    candidates.filter((info) => bearsMark(family, info) || isStray(family, info, candidates)),
  );
  // A set's loop visits what is added on the way. Trees have sessions of their own, so no group is shared.
  for (const member of members) {
    for (const info of candidates) {
      if (info.parent === member.pid || info.group === member.group) members.add(info);
    }
  }
  family.seen = new Map([...members].map(({ pid, started }) => [pid, started]));
  return [...members];
}

function bearsMark({ leaders, seen, marker }: Family, info: ProcessInfo): boolean {
  if (leaders.includes(info.group) || (info.started > 0 && seen.get(info.pid) === info.started)) return true;
  return info.environment().includes(marker);
}

/** An orphan in our folder that was given an environment of its own. A user's shell or editor there has HOME. */
function isStray({ home }: Family, info: ProcessInfo, others: ProcessInfo[]): boolean {
  if (home === undefined || /(^|[\0 ])(HOME=|MUTEST_RUN_)/.test(info.environment())) return false;
  // Any process shows no environment while it starts or ends, so one with ties to another tree is not taken.
  const hasTies =
    info.parent === process.pid ||
    others.some(
      ({ pid, parent }) =>
        (pid === info.parent && pid !== 1) || (pid === info.group && parent === process.pid),
    );
  return !hasTies && isWithin(home, info.cwd() ?? "");
}

/** Sends SIGKILL to every member, and says whether there was any. One that forks meanwhile needs another call. */
export function killMembers(family: Family, since = family.since): boolean {
  const members = membersOf(family, listProcesses(since));
  return members.filter(({ pid }) => kill(pid)).length > 0;
}

/** Sends SIGKILL to the members with these ids and to their descendants, and says whether there was any. */
export function killBelow(family: Family, pids: number[]): boolean {
  const members = membersOf(family, listProcesses(family.since));
  const doomed = new Set(members.filter(({ pid }) => pids.includes(pid)));
  for (const { pid } of doomed) for (const each of members) if (each.parent === pid) doomed.add(each);
  return [...doomed].filter(({ pid }) => kill(pid)).length > 0;
}

/** For those who cannot wait on the event loop. */
export function endFamilySync(family: Family): void {
  for (let round = 0; round < 200 && killMembers(family); round++) sleepSync(10);
}

export function kill(pid: number): boolean {
  try {
    return process.kill(pid, "SIGKILL");
  } catch {
    return false;
  }
}

export function sleepSync(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}
