// A worker's side of its test processes. It keeps one idle, from which each run of that kind is forked.
import { type ChildProcess, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import type { Duplex } from "node:stream";
import {
  CHANNEL_VARIABLE,
  type ChannelSettings,
  type Job,
  type Outcome,
  type Pause,
  type Report,
  type Resume,
  type RunRequest,
  type Step,
} from "../../runtime/core/protocol.ts";
import { eagerFlags, forkingFlags } from "../../runtime/fork/v8.ts";
import { PARENT_VARIABLE } from "../../runtime/guard/trace-events.ts";
import { describeExit } from "../../util/exit.ts";
import { Refusal } from "./refusal.ts";
import type { Start } from "./serve.ts";

export interface TestProcess {
  send(message: unknown): void;
  /** `gone` says how the process has ended. */
  next(): Promise<Report | { gone: string }>;
  end(): Promise<unknown>;
}

export interface ProcessSource {
  /** Without it, a process does one job itself, and the next job gets a new one. */
  kind?: string;
  /** Gives a process that has said that it is ready. */
  launch(): Promise<TestProcess>;
}

export interface TestProcesses {
  run(request: RunRequest, setUp: unknown, source: ProcessSource): Promise<Step>;
  resume(order: Resume): Promise<Step>;
  /** Ends the idle process. */
  close(): Promise<void>;
}

/** What Node needs for a test process whose channel is on `fd`. */
export function channelOptions(
  { root, tmp, ownTmp, mayFork }: Start,
  { fd, staysIdle }: { fd: number; staysIdle: boolean },
): { flags: string[]; env: Record<string, string> } {
  const settings: ChannelSettings = { root, tmp, ownTmp, mayFork, fd };
  const flags = [...forkingFlags, ...(staysIdle ? eagerFlags : [])];
  return { flags: mayFork ? flags : [], env: { [CHANNEL_VARIABLE]: JSON.stringify(settings) } };
}

export function connectTo(child: ChildProcess, fd: number): TestProcess {
  const socket = (child.stdio[fd] as Duplex).on("error", () => {});
  const reader = createInterface({ input: socket });
  const lines = reader[Symbol.asyncIterator]();
  socket.on("close", () => reader.close());
  const gone = new Promise<{ gone: string }>((resolve) => {
    child.on("exit", (code, signal) => resolve({ gone: describeExit({ code, signal }) }));
    child.on(
      "error",
      ({ message }) => child.pid === undefined && resolve({ gone: `did not start (${message})` }),
    );
  });
  return {
    send: (message) => void socket.write(`${JSON.stringify(message)}\n`),
    async next() {
      const line = await lines.next().catch(() => undefined);
      return line && !line.done ? (JSON.parse(line.value) as Report) : gone;
    },
    end: () => (child.kill("SIGKILL"), gone),
  };
}

export async function whenReady(process: TestProcess): Promise<TestProcess> {
  const report = await process.next();
  if ("ready" in report) return process;
  throw new Error(
    "gone" in report ? `the test process ${report.gone} as it started` : JSON.stringify(report),
  );
}

export function launchNode(
  start: Start,
  args: string[],
  { env = process.env, staysIdle = false } = {},
): Promise<TestProcess> {
  const own = channelOptions(start, { fd: 3, staysIdle });
  const child = spawn(process.execPath, [...own.flags, ...args], {
    // `env` may date from the start-up, whose processes the trace tells apart.
    env: { ...env, ...own.env, [PARENT_VARIABLE]: process.env[PARENT_VARIABLE] },
    stdio: ["ignore", "inherit", "inherit", "pipe"],
    windowsHide: true,
  });
  return whenReady(connectTo(child, 3));
}

/** `answer` takes what a test process asks. */
export function openTestProcesses(
  start: Start,
  answer?: (question: unknown) => Promise<unknown>,
): TestProcesses {
  let current: { process: TestProcess; kind?: string } | undefined;
  let pause: Pause | undefined;

  async function close(): Promise<void> {
    const closing = current;
    current = undefined;
    await closing?.process.end();
  }

  async function nextStep(): Promise<Step> {
    let outcome: Outcome | undefined;
    const orDied = (how: string): Outcome => outcome ?? { died: `The test process ${how}.` };
    for (const { process } = current ?? {}; process;) {
      const report = await process.next();
      if ("progress" in report) start.onProgress();
      else if ("ask" in report) process.send(await answer?.(report.ask));
      else if ("reply" in report) outcome = report.reply;
      else if ("unavailable" in report) throw new Refusal(report.unavailable);
      else if ("pause" in report) return { pause: (pause = report.pause) };
      else if ("ended" in report)
        return report.isPaused && pause
          ? { pause, child: orDied(report.ended) }
          : { done: orDied(report.ended) };
      else if ("gone" in report) return (await close(), { done: orDied(report.gone) });
    }
    throw new Refusal("no test process is running");
  }

  return {
    close,
    async run(request, setUp, { kind, launch }) {
      if (current?.kind !== kind) await close();
      current ??= { process: await launch(), kind };
      const forks = start.mayFork && kind !== undefined && !request.needsNewProcess;
      current.process.send({ request, setUp, forks } satisfies Job);
      return nextStep();
    },
    resume(order) {
      current?.process.send(order);
      return nextStep();
    },
  };
}
