// Confinement on Linux: a launcher thread under Landlock and the seccomp filter, and the broker beside it.
import { EventEmitter } from "node:events";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import type { Bounds } from "../../runtime/guard/bounds.ts";
import { namesIn } from "../../util/disk.ts";
import { isWithin } from "../../util/files.ts";
import { foldersUp } from "../../util/paths.ts";
import { builtPath } from "../../util/version.ts";
import type { Spawn } from "../process/child.ts";
import type { Grants } from "./landlock.ts";
import type { LauncherSetup, Order, Report } from "./launcher-main.ts";
import type { BrokerSetup } from "./noticing.ts";

export interface Launcher {
  spawn: Spawn;
  /** Why each mechanism that is not in force is missing. */
  lacks: { landlock?: string; filter?: string };
  /** As in `Sandbox`. */
  takeWrote(): boolean;
  sparedPackages(): boolean;
  close(): Promise<void>;
}

const DEVICE = /^(null|zero|full|u?random|tty|ptmx|pts|dri|nvidia.*)$/;
/** A start takes milliseconds. This only keeps a fault from lasting for ever. */
const START_LIMIT_MS = 120_000;
/** A process that could not be found keeps its broker alive. */
const BROKER_PATIENCE_MS = 1000;

/** Under the broker, Landlock leaves room for what only that can tell apart. */
function grantsFor({ own, allowed, shared, precious, logs }: Bounds, hasBroker: boolean): Grants {
  const existing = (path: string): string => foldersUp(path).find((dir) => existsSync(dir)) ?? path;
  const lendable = shared.filter((dir) => hasBroker || !precious.some((path) => isWithin(dir, path)));
  return {
    changeable: [
      ...own,
      logs,
      ...lendable,
      ...allowed.map((path) => existing(hasBroker ? dirname(path) : path)),
    ],
    writable: ["/proc", ...namesIn("/dev").flatMap((name) => (DEVICE.test(name) ? `/dev/${name}` : []))],
  };
}

function thread(name: string, workerData: unknown): Worker {
  // The preloads of mutest's own process have no business here.
  const options = { workerData, execArgv: [], env: {}, resourceLimits: { maxYoungGenerationSizeMb: 2 } };
  return new Worker(builtPath(`sandbox/confine/${name}-main.js`), options);
}

/** `onFault` learns of a thread's death. The calls that it would have answered then wait for ever. */
export async function openLauncher(
  bounds: Bounds,
  filters: boolean,
  onFault: (error: unknown) => void,
): Promise<Launcher> {
  const started = new Int32Array(new SharedArrayBuffer(4));
  const wrote = new Int32Array(new SharedArrayBuffer(8));
  const setup: LauncherSetup = { grants: grantsFor(bounds, filters), filters, started };
  const launcher = thread("launcher", setup);
  const broker = filters ? thread("broker", { bounds, wrote } satisfies BrokerSetup) : undefined;
  const children = new Map<number, EventEmitter>();
  const brokerEnded = broker && new Promise((resolve) => broker.once("exit", resolve));
  let count = 0;

  const lacks = await new Promise<Launcher["lacks"]>((resolve, reject) => {
    for (const each of [launcher, broker]) each?.on("error", (error) => (reject(error), onFault(error)));
    launcher.on("message", (report: Report) => {
      if ("ready" in report) return resolve(report.ready);
      if ("listener" in report) return broker?.postMessage(report.listener);
      children.get(report.id)?.emit(report.event, report.value);
      if (report.event === "close") children.delete(report.id);
      if (children.size === 0) launcher.unref();
    });
  });
  launcher.unref();
  broker?.unref();

  const spawn: Spawn = (launch) => {
    const [id, events] = [++count, new EventEmitter()];
    const order = (message: Order): void => launcher.postMessage(message);
    children.set(id, events);
    launcher.ref();
    Atomics.store(started, 0, 0);
    order({ id, launch });
    if (Atomics.wait(started, 0, 0, START_LIMIT_MS) === "timed-out")
      throw new Error("A process did not start.");
    const pid = Atomics.load(started, 0);
    return {
      pid: pid > 0 ? pid : undefined,
      events: events as never,
      send: (message) => order({ id, send: message }),
      abandon: () => order({ id, abandon: true }),
    };
  };

  return {
    spawn,
    lacks,
    takeWrote: () => Atomics.exchange(wrote, 0, 0) === 1,
    sparedPackages: () => Atomics.load(wrote, 1) === 0,
    async close() {
      // Node aborts if a thread is ended while it loads koffi. So the broker ends by itself: at this word if it has no
      // filter, and otherwise with the last process under that.
      broker?.ref();
      broker?.postMessage(undefined);
      await launcher.terminate();
      await Promise.race([brokerEnded, sleep(BROKER_PATIENCE_MS, undefined, { ref: false })]);
      broker?.unref();
    },
  };
}
