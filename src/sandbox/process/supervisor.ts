import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Launch, Spawn } from "./child.ts";
import { sandboxEnv, type Whereabouts, withWorkerId } from "./environment.ts";
import { type Family, kill, killBelow, killMembers, markerName, membersOf, treeMarker } from "./family.ts";
import type { ProcessInfo } from "./process-info.ts";
import { leaders, listProcesses, POLL_MS, startOf } from "./process-table.ts";
import type { ProcessTree, TreeExit, TreeSpec } from "./process-tree.ts";

/** Starts a run's process trees, holds them to their limits, and ends them. */
export interface Supervisor {
  start(spawn: Spawn, where: Whereabouts, spec: TreeSpec): ProcessTree;
  killAll(): Promise<void>;
}

const windows = process.platform === "win32";

/** Node runs a timer with a longer delay at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;
const TIDYING_MS = 30_000;

/** `onChange` learns the leaders of the running process groups, and whether one more is being started. */
export function supervise(
  runId: string,
  onChange: (leaders: number[], starting: boolean) => void,
): Supervisor {
  const since = startOf(process.pid);
  const live = new Map<ProcessTree, (table: ProcessInfo[]) => void>();
  let poller: NodeJS.Timeout | undefined;
  let count = 0;

  function poll(): void {
    const table = listProcesses(since);
    for (const measure of live.values()) measure(table);
  }

  const tell = (starting = false): void =>
    onChange(
      [...live.keys()].flatMap(({ child }) => child.pid ?? []),
      starting,
    );

  function start(spawn: Spawn, where: Whereabouts, spec: TreeSpec): ProcessTree {
    const id = ++count;
    const began = performance.now();
    tell(true);
    const child = spawn(launchOf(where, { ...spec, env: { ...spec.env, [markerName(runId)]: String(id) } }));
    const family: Family = {
      marker: treeMarker(runId, id),
      since: Math.max(since, child.pid ? startOf(child.pid) : 0),
      leaders: child.pid === undefined ? [] : [child.pid],
      home: where.root === where.projectRoot ? undefined : where.root,
      seen: new Map(),
    };
    if (child.pid !== undefined) leaders.add(child.pid);
    let output = "";
    let limit: TreeExit["limit"];
    let memoryMb = 0;
    let running = true;

    function stop(reason?: TreeExit["limit"]): void {
      if (!running || child.pid === undefined) return;
      if (reason && spec.relieve?.(reason, tree)) {
        clearTimeout(timer);
        if (timer) timer = setTimeout(stop, TIDYING_MS, reason);
        return;
      }
      limit ??= reason;
      if (windows) return killOnWindows(child.pid);
      // The members are listed first, while they still have their parents.
      killMembers(family, since);
      kill(-child.pid);
    }

    let timer =
      spec.timeoutMs === undefined
        ? undefined
        : setTimeout(stop, Math.min(spec.timeoutMs, MAX_TIMER_MS), "time");

    async function finish(): Promise<TreeExit> {
      const drained = once(child.events, "close");
      const [end] = await once(child.events, "exit");
      const durationMs = performance.now() - began;
      running = false;
      clearTimeout(timer);
      if (child.pid !== undefined) leaders.delete(child.pid);
      for (let round = 0; round < 400 && killMembers(family, since); round++) await sleep(5);
      const patience = setTimeout(child.abandon, 1000);
      [output] = await drained;
      clearTimeout(patience);
      live.delete(tree);
      tell();
      if (live.size === 0) clearInterval(poller);
      return { ...end, ...(limit && { limit }), durationMs };
    }

    const tree: ProcessTree = {
      child,
      exited: finish(),
      output: () => output,
      memoryMb: () => memoryMb,
      killBelow: (pids) => killBelow(family, pids),
      kill() {
        stop();
        return tree.exited;
      },
    };
    if (live.size === 0) poller = setInterval(poll, POLL_MS).unref();
    live.set(tree, (table) => {
      if (!running) return;
      const members = membersOf(family, table);
      memoryMb = members.reduce((sum, member) => sum + member.memoryMb(), 0);
      if (memoryMb > spec.maxMemoryMb)
        memoryMb = members.reduce((sum, member) => sum + (member.ownMemoryMb?.() ?? member.memoryMb()), 0);
      if (memoryMb > spec.maxMemoryMb) stop("memory");
    });
    tell();
    return tree;
  }

  return {
    start,
    async killAll() {
      await Promise.all([...live.keys()].map((tree) => tree.kill()));
    },
  };
}

function killOnWindows(pid: number): void {
  // By its name alone, Windows would look for it in the current folder first, and PATH may lack it.
  const taskkill = join(process.env.SystemRoot ?? "C:\\Windows", "System32", "taskkill.exe");
  spawnSync(taskkill, ["/pid", String(pid), "/t", "/f"], { windowsHide: true, stdio: "ignore" });
  // It may be forbidden, and Wine's has no /t. A Node process takes its children along even so, but cmd does not.
  kill(pid);
}

function launchOf(where: Whereabouts, { run, dir, env }: TreeSpec): Launch {
  const cwd = join(where.root, dir);
  const place = { cwd, env: sandboxEnv(where, cwd, env) };
  return typeof run === "string"
    ? { ...place, file: withWorkerId(run, where), args: [], shell: true, hasChannel: false }
    : {
        ...place,
        file: process.execPath,
        args: [...run.nodeArgs, run.script],
        shell: false,
        hasChannel: true,
      };
}
