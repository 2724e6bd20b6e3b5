// When a worker's process may serve the next round of a session.
import type { Service } from "../../model/service.ts";
import type { Handover, StartReply, StartupReply } from "../../runtime/core/protocol.ts";
import { fileOfUnit } from "../../runtime/core/test-id.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import type { Parked, Parking } from "../rounds.ts";
import { compilerService } from "./startup-processes.ts";
import type { WorkerProcess } from "./worker-process.ts";

/** A started process, with what its worker knows of it. */
export interface Running {
  process: WorkerProcess;
  reply: StartReply;
  /** Whether its start-up left files in the sandbox, which are gone once the worker has stopped. */
  leftFiles: boolean;
  /** The targets that something besides the framework read during its start-up. */
  opened: string[];
  /** Those that its global set-up has used. */
  services: Service[];
  /** Set when it has the global set-up of the first worker. */
  borrowed?: Handover;
  /** What its config and global set-up read, before any unit ran. */
  readAtStart?: ReadonlySet<string>;
  /** Whether it has run a unit whose inputs could not all be seen. */
  ranUntraceable?: boolean;
  /** Set once it has been parked: the memory that it had then. */
  firstParkedMb?: number;
}

/** What one worker hands on to the next. */
interface Kept {
  running: Running;
  /** The units that have run in it, and the files that it has yet to be told are changed. */
  ran: string[];
  changed: string[];
}

interface ParkedWorker extends Kept, Parked {
  startup: StartupReply;
}

/** A process that is alive answers a question at once. */
const answerLimit = { ms: 10_000 };

/** The session watches git's state itself. */
const git = /^(\S*[/\\])?git(\.exe)?\s/;

/** A start-up that does more than load the config may depend on anything, or hold what another suite needs. */
export function isOnlyConfig({ probes, processes }: StartupReply): boolean {
  return (
    probes.length === 0 &&
    processes.every(
      ({ command, runningAs }) => compilerService.test(command) || (git.test(command) && !runningAs),
    )
  );
}

/** Frameworks keep a little of each version of a file, and only a new process gives that back. */
const hasGrown = ({ process, firstParkedMb = Infinity }: Running): boolean =>
  process.memoryMb() > 2 * firstParkedMb + 256;

interface Reads {
  startup: Pick<StartupReply, "inputs" | "configFiles">;
  running: Pick<Running, "ranUntraceable" | "readAtStart">;
}

const isOfStartup = (file: string, { startup, running }: Reads): boolean =>
  startup.configFiles.includes(file) || running.readAtStart?.has(file) === true;

const testFilesOf = (reply: StartReply): string[] =>
  "units" in reply ? reply.units.map(({ id }) => fileOfUnit(id)) : [];

/** Call it just after the start. A framework reads its test files to list them, which is no part of its set-up. */
export async function noteStart(parking: Parking, running: Running): Promise<void> {
  const told = "units" in running.reply && (await running.process.call("startup", null, answerLimit));
  if (!told || !("reply" in told)) return;
  const testFiles = new Set(testFilesOf(running.reply));
  for (const file of testFiles) parking.usedByTests.add(file);
  running.readAtStart = new Set(told.reply.inputs.filter((file) => !testFiles.has(file)));
}

/** A module of the tests is loaded anew for each run. Anything else that the process has read, it may remember. */
export function mayRemember(
  file: string,
  { startup, running }: Reads,
  usedByTests: ReadonlySet<string>,
): boolean {
  if (isOfStartup(file, { startup, running })) return true;
  return !usedByTests.has(file) && (running.ranUntraceable === true || startup.inputs.includes(file));
}

/** Ends the process if it cannot serve again. */
export async function park(parking: Parking, sandbox: Sandbox, key: string, kept: Kept): Promise<void> {
  const { running } = kept;
  const { process } = running;
  const mayServe =
    running.readAtStart !== undefined &&
    !running.leftFiles &&
    running.services.length === 0 &&
    !running.borrowed &&
    !hasGrown(running);
  const startup = mayServe && (await process.call("startup", null, answerLimit));
  if (!startup || !("reply" in startup) || !isOnlyConfig(startup.reply)) return void (await process.end());
  running.firstParkedMb ??= process.memoryMb();
  const parked: ParkedWorker = { ...kept, startup: startup.reply, end: process.end };
  await parking.put(sandbox, key, parked);
}

/** Undefined when no process is parked that can be made to see what has been saved since. */
export async function unpark(
  parking: Parking,
  sandbox: Sandbox,
  key: string,
  targets: string[],
): Promise<Kept | undefined> {
  const found = parking.take(sandbox, key);
  if (!found) return undefined;
  const { parked, saved } = found as { parked: ParkedWorker; saved: string[] };
  const { running, ran, changed } = parked;
  const isStale =
    saved.some((file) => mayRemember(file, parked, parking.usedByTests)) ||
    // Only a start with this round's probes shows which of its mutants the set-up runs.
    targets.some((file) => isOfStartup(file, parked));
  const told = !isStale && (await running.process.call("saved", saved, answerLimit));
  if (!told || !("reply" in told) || !told.reply) return void (await parked.end());
  return {
    running,
    ran,
    changed: [...changed, ...saved],
  };
}
