import type { Child } from "./child.ts";

export interface TreeSpec {
  /** A shell command, or a script that this Node runs with an IPC channel (JSON messages). */
  run: string | { script: string; nodeArgs: string[] };
  /** From the sandbox's root. The `node_modules/.bin` folders at and above it come first in PATH. */
  dir: string;
  env: Record<string, string>;
  /** Says that nobody will ask what it has read. */
  untraced?: boolean;
  /** The checksum of the mutant that it runs with. See `meetMutant` in `Sandbox`. */
  mutant?: string;
  /** For the whole tree. */
  maxMemoryMb: number;
  timeoutMs?: number;
  /** Is told of a limit first. If it has ended the part at fault, and says so, the rest gets time to tidy up. */
  relieve?(limit: "time" | "memory", tree: ProcessTree): boolean;
}

export interface TreeExit {
  /** Undefined when a signal ended the process. */
  code?: number;
  signal?: string;
  /** Set when mutest ended it for passing a limit. */
  limit?: "time" | "memory";
  durationMs: number;
}

export interface ProcessTree {
  child: Child;
  /** Settles when the first process has ended and the rest of its tree has been ended too. Never rejects. */
  exited: Promise<TreeExit>;
  /** The end of what it wrote to standard output and error, up to a limit. Ask once it has exited. */
  output(): string;
  /** The last reading of the tree's resident memory. */
  memoryMb(): number;
  kill(): Promise<TreeExit>;
  /** Ends those of its processes that have these ids, with all that they have started. Says whether there was any. */
  killBelow(pids: number[]): boolean;
}
