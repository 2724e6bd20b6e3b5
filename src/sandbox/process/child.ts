import { type ChildProcess, spawn } from "node:child_process";
import { EventEmitter } from "node:events";
import { outputTail } from "./output-tail.ts";

export interface Launch {
  /** With `shell`, a whole command. */
  file: string;
  args: string[];
  shell: boolean;
  hasChannel: boolean;
  cwd: string;
  env: Record<string, string>;
}

/** As much of a child process as can be passed between threads. */
export interface Child {
  /** Undefined if it could not be started. It then ends with 126, as in a shell. */
  pid?: number;
  events: EventEmitter<{
    message: [unknown];
    exit: [{ code?: number; signal?: string }];
    /** Comes last, with the end of its standard output and error. */
    close: [output: string];
  }>;
  send(message: unknown): void;
  /** Stops waiting for its output, which a process that could not be found may hold open for ever. */
  abandon(): void;
}

export type Spawn = (launch: Launch) => Child;

export function spawnChild({ file, args, hasChannel, ...options }: Launch): Child {
  const events: Child["events"] = new EventEmitter();
  const tail = outputTail();
  let child: ChildProcess | undefined;

  function failToStart(error: unknown): void {
    events.emit("exit", { code: 126 });
    events.emit("close", `${(error as Error).message}\n`);
  }

  try {
    // On Windows a child that is not detached is in a job, which ends when this process does.
    child = spawn(file, args, {
      ...options,
      detached: process.platform !== "win32",
      windowsHide: true,
      stdio: ["ignore", "pipe", "pipe", ...(hasChannel ? ["ipc" as const] : [])],
    });
  } catch (error) {
    setImmediate(failToStart, error);
  }
  // A message sent to a process that has just died is an error too, and its exit follows.
  child?.on("error", (error) => child?.pid === undefined && failToStart(error));
  if (child?.pid !== undefined) {
    child.stdout?.on("data", tail.add);
    child.stderr?.on("data", tail.add);
    child.on("message", (message) => events.emit("message", message));
    child.once("exit", (code, signal) => events.emit("exit", signal ? { signal } : { code: code ?? 1 }));
    child.once("close", () => events.emit("close", tail.text()));
  }
  return {
    pid: child?.pid,
    events,
    send: (message) => void child?.send(message as object, () => {}),
    abandon() {
      child?.stdio.forEach((stream) => stream?.destroy());
      events.emit("close", tail.text());
    },
  };
}
