// The broker of one sandbox: a thread outside the confinement that answers each call which the filter holds.
import { once } from "node:events";
import { readlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import type { Ledger, RuleOn } from "../../runtime/guard/bounds.ts";
import { orElse, statOf } from "../../util/disk.ts";
import { codeOf } from "../../util/errors.ts";
import { isFiltered, realUserOf } from "../process/process-table.ts";
import { ruleOnFiles } from "./broker-files.ts";
import { ruleOnNetwork } from "./broker-network.ts";
import type { Answer, Call } from "./call.ts";
import { fileCalls } from "./file-calls.ts";
import { FILTERED_CALLS } from "./filter.ts";
import { type BrokerSetup, noteWrite } from "./noticing.ts";
import { numberOf, syscall } from "./syscalls.ts";

const [RECEIVE, SEND, SET_FLAGS] = [0xc050_2100, 0xc018_2101, 0x4008_2104];
const [POLLIN, POLLHUP, CONTINUE, SYNC_WAKE_UP] = [1, 0x10, 1, 1];
/** A thread cannot be ended while it waits in the kernel. */
const PATIENCE_NS = 50_000_000;

const require = createRequire(import.meta.url);
const setup = workerData as BrokerSetup;
const { bounds } = setup;
const ledger: Ledger = require("../../runtime/guard/ledger.cjs")(bounds);
const ruleOn: RuleOn = require("../../runtime/guard/writes.cjs")(bounds, ledger, true);
const onFiles = ruleOnFiles(ledger, ruleOn, (path) => noteWrite(setup, path));
const onNetwork = ruleOnNetwork(bounds, ledger, ruleOn);

const names = new Map(FILTERED_CALLS.map((name) => [numberOf(name), name]));
const errors: Record<string, number | undefined> = { ...constants.errno, done: 0 };

function onSignal({ pid: sender, ints: [target = 0, signal = 0] }: Call): Answer {
  // A process that has numbered its own anew, as Chromium does, can name no other.
  if (readlinkSync(`/proc/${sender}/ns/pid`) !== readlinkSync("/proc/self/ns/pid")) return undefined;
  const pid = Math.abs(target);
  // One that has just gone looks unfiltered too, so that is asked last.
  const isOutside = target === -1 || (pid !== 0 && !isFiltered(pid) && statOf(`/proc/${pid}`) !== undefined);
  if (!isOutside) return undefined;
  // Signal 0 only asks whether a process is there, which Landlock would refuse too.
  if (signal === 0) return (process.kill(target, 0), "done");
  ledger.refuse("signal", target === -1 ? "every process" : `process ${pid}`);
  return "EPERM";
}

/** Root in a container may not read the memory of a server that it has started as another user. */
function isStranger({ pid }: Call): boolean {
  const users = [0, process.getuid?.(), ...bounds.precious.map((path) => statOf(path)?.uid)];
  return !users.includes(realUserOf(pid) ?? 0);
}

function answerTo(call: Call): Answer {
  try {
    const operands = fileCalls[call.name]?.(call.ints);
    if (operands) return onFiles(call, operands);
    return call.name === "kill" ? onSignal(call) : onNetwork(call);
  } catch (error) {
    // What cannot be looked at is refused, unless its user has no right to the user's files anyway.
    return isStranger(call) ? undefined : (codeOf(error) ?? "EACCES");
  }
}

function serve(listener: number): void {
  const [request, response] = [Buffer.alloc(80), Buffer.alloc(24)];
  syscall("ioctl", listener, RECEIVE, request);
  const places = [0, 1, 2, 3, 4, 5].map((place) => 32 + 8 * place);
  const answer = answerTo({
    name: names.get(request.readInt32LE(16)) ?? "connect",
    pid: request.readUInt32LE(8),
    words: places.map((at) => request.readUIntLE(at, 6)),
    ints: places.map((at) => request.readInt32LE(at)),
  });
  request.copy(response, 0, 0, 8);
  if (answer === undefined) response.writeUInt32LE(CONTINUE, 20);
  else response.writeInt32LE(-(errors[answer] ?? constants.errno.EACCES), 16);
  syscall("ioctl", listener, SEND, response);
}

function listenTo(listener: number): void {
  // Since Linux 6.6, this hands the core straight from the caller to the broker and back.
  orElse(() => syscall("ioctl", listener, SET_FLAGS, SYNC_WAKE_UP), 0);
  const [polled, patience] = [Buffer.alloc(8), Buffer.alloc(16)];
  polled.writeInt32LE(listener, 0);
  polled.writeInt16LE(POLLIN, 4);
  for (;;) {
    patience.writeUInt32LE(PATIENCE_NS, 8);
    if (orElse(() => syscall("ppoll", polled, 1, patience), 0) === 0) continue;
    const events = polled.readInt16LE(6);
    // It says so when no process is left under the filter.
    if (events & POLLHUP) break;
    // A caller may be killed at any point.
    if (events & POLLIN) orElse(() => serve(listener), undefined);
  }
  syscall("close", listener);
}

const [listener] = (await once(parentPort!, "message")) as [number | undefined];
if (listener !== undefined) listenTo(listener);
