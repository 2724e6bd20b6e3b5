// When a worker's process may serve the next round of a session.
import type { Sandbox } from "../../../sandbox/sandbox.ts";
import type { StartReply, StartupReply } from "../../../worker/protocol.ts";
import { fileOfUnit } from "../../../worker/test-id.ts";
import type { Parked, Parking } from "../../rounds.ts";
import { compilerService } from "./startup-processes.ts";
import type { WorkerProcess } from "./worker-process.ts";

/** A started process, with what its worker knows of it. */
export interface Running {
  process: WorkerProcess;
  reply: StartReply;
  /** Whether its start-up left files in the sandbox, which are gone once the worker has stopped. */
  leftFiles: boolean;
  /** Whether it has run a unit whose inputs could not all be seen. */
  ranUntraceable?: boolean;
  /** Set once it has been parked: the memory that it had then. */
  firstParkedMb?: number;
}

/** What one worker hands on to the next. */
interface Handover {
  running: Running;
  /** The units that have run in it, and the files that it has yet to be told are changed. */
  ran: string[];
  changed: string[];
  needsRenewing: boolean;
}

interface ParkedWorker extends Handover, Parked {
  startup: StartupReply;
}

/** A process that is alive answers a question at once. */
const answerMs = 10_000;

/** The session watches git's state itself. */
const git = /^(\S*[/\\])?git(\.exe)?\s/;

/** A start-up that does more than load the config may depend on anything, or hold what another suite needs. */
export function isOnlyConfig({ probes, processes, shared }: StartupReply): boolean {
  return (
    probes.length === 0 &&
    shared === undefined &&
    processes.every(
      ({ command, runningAs }) => compilerService.test(command) || (git.test(command) && !runningAs),
    )
  );
}

/** Frameworks keep a little of each version of a file, and only a new process gives that back. */
const hasGrown = ({ process, firstParkedMb = Infinity }: Running): boolean =>
  process.memoryMb() > 2 * firstParkedMb + 256;

/** A module of the tests is loaded anew for each run. Anything else that the process has read, it may remember. */
export function mayRemember(
  file: string,
  { startup, running }: { startup: StartupReply; running: Pick<Running, "ranUntraceable"> },
  usedByTests: ReadonlySet<string>,
): boolean {
  if (startup.configFiles.includes(file)) return true;
  return !usedByTests.has(file) && (running.ranUntraceable === true || startup.inputs.includes(file));
}

/** Ends the process if it cannot serve again. */
export async function park(
  parking: Parking,
  sandbox: Sandbox,
  key: string,
  handover: Handover,
): Promise<void> {
  const { running } = handover;
  const { process, reply } = running;
  const mayServe = "units" in reply && !running.leftFiles && !hasGrown(running);
  const startup = mayServe && (await process.call("startup", null, answerMs));
  if (!startup || !("reply" in startup) || !isOnlyConfig(startup.reply)) return void (await process.end());
  // A framework reads its test files to list them, whether or not it runs them.
  for (const { id } of reply.units) parking.usedByTests.add(fileOfUnit(id));
  running.firstParkedMb ??= process.memoryMb();
  const parked: ParkedWorker = { ...handover, startup: startup.reply, end: process.end };
  await parking.put(sandbox, key, parked);
}

/** Undefined when no process is parked that can be made to see what has been saved since. */
export async function unpark(parking: Parking, sandbox: Sandbox, key: string): Promise<Handover | undefined> {
  const found = parking.take(sandbox, key);
  if (!found) return undefined;
  const { parked, saved } = found as { parked: ParkedWorker; saved: string[] };
  const { running, ran, changed, needsRenewing } = parked;
  const isStale = saved.some((file) => mayRemember(file, parked, parking.usedByTests));
  const told = !isStale && (await running.process.call("saved", saved, answerMs));
  if (!told || !("reply" in told) || told.reply === "restarting") return void (await parked.end());
  return {
    running,
    ran,
    changed: [...changed, ...saved],
    needsRenewing: needsRenewing || told.reply === "renewing",
  };
}
