import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { join } from "node:path";
import type { TestSpecification } from "vitest/node";
import { messageOf } from "../../../util/errors.ts";
import type { RunReply, StartRequest } from "../../protocol.ts";
import type { Installed } from "../framework.ts";
import type { HostInternals } from "./host-internals.ts";
import { type Job, type Link, linkOver } from "./link.ts";
import { writeRunnerEntry } from "./runner-entry.ts";

export interface TestProcesses {
  runnerFile: string;
  run(kind: string, specification: TestSpecification, job: Job): Promise<RunReply | { died: string }>;
  closeAll(): Promise<void>;
}

interface TestProcess {
  socket: Socket;
  link: Link<Job, RunReply>;
  ended: Promise<string>;
  /** Files that changed while other processes ran. */
  changed: Set<string>;
}

const keptOpen = 4;

/** Keeps one of the pool's processes alive for each kind of test file, and hands it the runs of that kind. */
export async function openTestProcesses(
  { root, tmp, ownTmp }: StartRequest,
  installed: Installed,
  internals: HostInternals,
): Promise<TestProcesses> {
  const address = process.platform === "win32" ? `\\\\.\\pipe\\mutest-${randomUUID()}` : join(ownTmp, "link");
  if (process.platform !== "win32") rmSync(address, { force: true });
  const server = createServer().listen(address);
  await once(server, "listening");
  /** The least recently used comes first. */
  const open = new Map<string, TestProcess>();

  async function start(specification: TestSpecification): Promise<TestProcess> {
    const connection = once(server, "connection") as Promise<[Socket]>;
    const ended = internals.startProcess(specification).then(() => "The test process ended.", messageOf);
    const first = await Promise.race([connection, ended]);
    if (typeof first === "string") throw new Error(`Vitest's pool did not load the warm runner. ${first}`);
    return { socket: first[0], link: linkOver(first[0]), ended, changed: new Set() };
  }

  async function close(kind: string): Promise<void> {
    const closing = open.get(kind);
    open.delete(kind);
    closing?.socket.destroy();
    await closing?.ended;
  }

  return {
    runnerFile: writeRunnerEntry(ownTmp, installed, { root, tmp, address }),
    async run(kind, specification, job) {
      for (const other of open.values()) for (const path of job.changed) other.changed.add(path);
      const [oldest] = open.keys();
      if (!open.has(kind) && open.size >= keptOpen && oldest !== undefined) await close(oldest);
      const current = open.get(kind) ?? (await start(specification));
      open.delete(kind);
      open.set(kind, current);

      current.link.send({ ...job, changed: [...current.changed] });
      current.changed.clear();
      const reply = await current.link.receive();
      if (reply) return reply;
      await close(kind);
      return { died: "The test process died." };
    },
    closeAll: async () => void (await Promise.all([...open.keys()].map(close))),
  };
}
