import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import { pathFrom } from "../../../util/paths.ts";
import type { RunReply, StartRequest } from "../../protocol.ts";
import type { Installed } from "../framework.ts";
import type { HostInternals } from "./host-internals.ts";
import { type Greeting, type Job, type Link, linkOver } from "./link.ts";
import type { TestFile } from "./projects.ts";
import { runnerEntryIn, writeRunnerEntry } from "./runner-entry.ts";
import { socketAddress } from "./socket-address.ts";

export interface TestProcesses {
  runnerFile: string;
  run(kind: string, file: TestFile, job: Job): Promise<RunReply | { died: string }>;
  closeAll(): Promise<void>;
}

interface TestProcess {
  socket: Socket;
  link: Link<Job, RunReply>;
  ended: Promise<unknown>;
  /** Files that changed while other processes ran. */
  changed: Set<string>;
}

const keptOpen = 4;

/** Keeps one of the pool's processes alive for each kind of test file, and hands it the runs of that kind. */
export function openTestProcesses(
  { root, tmp, ownTmp }: StartRequest,
  installed: Installed,
  internals: HostInternals,
): TestProcesses {
  const runnerFile = runnerEntryIn(ownTmp);
  /** The least recently used comes first. */
  const open = new Map<string, TestProcess>();

  async function connectTo(file: TestFile): Promise<Pick<TestProcess, "socket" | "ended">> {
    const address = socketAddress(ownTmp);
    const server = createServer().listen(address.path);
    try {
      await once(server, "listening");
      writeRunnerEntry(runnerFile, installed, { root, tmp, address: address.path });
      const connection = once(server, "connection").then(([socket]) => socket as Socket);
      const ended = internals.startProcess(file);
      const first = await Promise.race([connection, ended]);
      if (!Array.isArray(first)) return { socket: first, ended };
      throw new Error(
        [`the process for ${pathFrom(root, file.path)} did not load mutest's runner`, ...first].join(": "),
      );
    } finally {
      server.close();
      address.release();
    }
  }

  async function start(file: TestFile): Promise<TestProcess> {
    const { socket, ended } = await connectTo(file);
    const link = linkOver<Job, Greeting | RunReply>(socket);
    const { failed } = ((await link.receive()) ?? {
      failed: "a test process died as it started",
    }) as Greeting;
    if (failed !== undefined) throw new Error(failed);
    return { socket, link: link as TestProcess["link"], ended, changed: new Set() };
  }

  async function close(kind: string): Promise<void> {
    const closing = open.get(kind);
    open.delete(kind);
    closing?.socket.destroy();
    await closing?.ended;
  }

  return {
    runnerFile,
    async run(kind, file, job) {
      for (const other of open.values()) for (const path of job.changed) other.changed.add(path);
      const [oldest] = open.keys();
      if (!open.has(kind) && open.size >= keptOpen && oldest !== undefined) await close(oldest);
      const current = open.get(kind) ?? (await start(file));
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
