// A thread that confines itself and then starts one sandbox's processes, which inherit that. So no program has to come
// between mutest and a test, and a start costs no more than usual.
import { spawnSync } from "node:child_process";
import { readlinkSync } from "node:fs";
import { access } from "node:fs/promises";
import { basename } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { messageOf } from "../../util/errors.ts";
import { type Child, type Launch, spawnChild } from "../process/child.ts";
import { isFiltered } from "../process/process-table.ts";
import { installFilter } from "./filter.ts";
import { enterLandlock, type Grants } from "./landlock.ts";
import { syscall } from "./syscalls.ts";

export interface LauncherSetup {
  grants: Grants;
  filters: boolean;
  /** Gets the id of each new process, or -1. mutest waits for that. */
  started: Int32Array;
}

export type Order = { id: number } & ({ launch: Launch } | { send: unknown } | { abandon: true });

export type Report =
  | { listener: number }
  /** Why each mechanism that is not in force is missing. */
  | { ready: { landlock?: string; filter?: string } }
  | { id: number; event: string; value: unknown };

const PR_SET_NO_NEW_PRIVS = 38;
const { grants, filters, started } = workerData as LauncherSetup;
const report = (message: Report): void => parentPort?.postMessage(message);

function complaintOf(step: () => void): string | undefined {
  try {
    syscall("prctl", PR_SET_NO_NEW_PRIVS, 1);
    return void step();
  } catch (error) {
    return messageOf(error).split("\n")[0];
  }
}

function filter(): void {
  report({ listener: installFilter() });
  if (!isFiltered(Number(basename(readlinkSync("/proc/thread-self"))))) throw new Error("it needs Linux 5.9");
  // The system may forbid the broker to read a child's memory.
  const { status } = spawnSync("/bin/sh", ["-c", "true > /dev/null"], { cwd: "/", env: {} });
  if (status !== 0) throw new Error("mutest may not read the memory of its own child processes");
}

// The pool of threads serves the whole process, and must not be born in here.
await access("/");
const landlock = complaintOf(() => enterLandlock(grants));
report({ ready: { landlock, filter: filters ? complaintOf(filter) : "it is off" } });

const children = new Map<number, Child>();

function start(id: number, launch: Launch): void {
  const child = spawnChild(launch);
  children.set(id, child);
  for (const event of ["message", "exit", "close"] as const)
    child.events.on(event, (value: unknown) => report({ id, event, value }));
  child.events.on("close", () => children.delete(id));
  Atomics.store(started, 0, child.pid ?? -1);
  Atomics.notify(started, 0);
}

parentPort?.on("message", ({ id, ...order }: Order) => {
  if ("launch" in order) start(id, order.launch);
  else if ("send" in order) children.get(id)?.send(order.send);
  else children.get(id)?.abandon();
});
