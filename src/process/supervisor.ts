import { type ChildProcess, spawn, type SpawnOptions, spawnSync } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sandboxEnv, type Whereabouts } from "./environment.ts";
import { type Family, kill, killMembers, markerName, membersOf, treeMarker } from "./family.ts";
import { outputTail } from "./output-tail.ts";
import { listProcesses, POLL_MS, type ProcessInfo, startOf } from "./process-table.ts";
import type { ProcessTree, TreeExit, TreeSpec } from "./process-tree.ts";

/** Starts a run's process trees, holds them to their limits, and ends them. */
interface Supervisor {
  start(where: Whereabouts, spec: TreeSpec): ProcessTree;
  killAll(): Promise<void>;
}

const windows = process.platform === "win32";

/** Node runs a timer with a longer delay at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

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

  function start(where: Whereabouts, spec: TreeSpec): ProcessTree {
    const id = ++count;
    const began = performance.now();
    tell(true);
    const child = launch(where, { ...spec, env: { ...spec.env, [markerName(runId)]: String(id) } });
    const family: Family = {
      marker: treeMarker(runId, id),
      since: Math.max(since, child.pid ? startOf(child.pid) : 0),
      leaders: child.pid === undefined ? [] : [child.pid],
      home: where.root === where.projectRoot ? undefined : where.root,
      seen: new Map(),
    };
    const tail = outputTail();
    child.stdout?.on("data", tail.add);
    child.stderr?.on("data", tail.add);
    let limit: TreeExit["limit"];
    let memoryMb = 0;
    let running = true;

    function stop(reason?: TreeExit["limit"]): void {
      if (!running || child.pid === undefined) return;
      limit ??= reason;
      if (windows) return killOnWindows(child);
      // The members are listed first, while they still have their parents.
      killMembers(family, since);
      kill(-child.pid);
    }

    const timer =
      spec.timeoutMs === undefined
        ? undefined
        : setTimeout(stop, Math.min(spec.timeoutMs, MAX_TIMER_MS), "time");

    async function finish(): Promise<TreeExit> {
      const drained = new Promise((resolve) => child.once("close", resolve));
      const end = await endOf(child, (error) => tail.add(Buffer.from(`${error.message}\n`)));
      const durationMs = performance.now() - began;
      running = false;
      clearTimeout(timer);
      for (let round = 0; round < 400 && killMembers(family, since); round++) await sleep(5);
      // A process that could not be found may hold the pipes open for ever.
      const patience = setTimeout(() => child.stdio.forEach((stream) => stream?.destroy()), 1000);
      await Promise.race([drained, sleep(1100, undefined, { ref: false })]);
      clearTimeout(patience);
      live.delete(tree);
      tell();
      if (live.size === 0) clearInterval(poller);
      return { ...end, ...(limit && { limit }), durationMs };
    }

    const tree: ProcessTree = {
      child,
      exited: finish(),
      output: tail.text,
      memoryMb: () => memoryMb,
      kill() {
        stop();
        return tree.exited;
      },
    };
    if (live.size === 0) poller = setInterval(poll, POLL_MS).unref();
    live.set(tree, (table) => {
      if (!running) return;
      memoryMb = membersOf(family, table).reduce((sum, member) => sum + member.memoryMb(), 0);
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

function killOnWindows(child: ChildProcess): void {
  // By its name alone, Windows would look for it in the current folder first, and PATH may lack it.
  const taskkill = join(process.env.SystemRoot ?? "C:\\Windows", "System32", "taskkill.exe");
  spawnSync(taskkill, ["/pid", String(child.pid), "/t", "/f"], { windowsHide: true, stdio: "ignore" });
  // It may be forbidden, and Wine's has no /t. A Node process takes its children along even so, but cmd does not.
  child.kill("SIGKILL");
}

function launch(where: Whereabouts, { run, dir, env }: TreeSpec): ChildProcess {
  const cwd = join(where.root, dir);
  // On Windows a child that is not detached is in a job, which ends when this process does.
  const options: SpawnOptions = {
    cwd,
    env: sandboxEnv(where, cwd, env),
    detached: !windows,
    windowsHide: true,
  };
  return typeof run === "string"
    ? spawn(run, { ...options, shell: true, stdio: ["ignore", "pipe", "pipe"] })
    : spawn(process.execPath, [...run.nodeArgs, run.script], {
        ...options,
        stdio: ["ignore", "pipe", "pipe", "ipc"],
      });
}

/** A process that could not be started ends with 126, as in a shell. */
function endOf(
  child: ChildProcess,
  onFailure: (error: Error) => void,
): Promise<Pick<TreeExit, "code" | "signal">> {
  return new Promise((resolve) => {
    child.once("exit", (code, signal) => resolve(signal ? { signal } : { code: code ?? 1 }));
    // A message sent to a process that has just died is an error too, and its exit follows.
    child.on("error", (error) => {
      if (child.pid !== undefined) return;
      onFailure(error);
      resolve({ code: 126 });
    });
  });
}
