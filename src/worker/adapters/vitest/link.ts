// The channel between the process that holds Vitest and a test process of its pool.
import type { Socket } from "node:net";
import { createInterface } from "node:readline";
import type { RunRequest, StartRequest } from "../../protocol.ts";

export const ownFiles = /\/node_modules\/(vitest|@vitest|vite|vite-node|tinypool|esbuild|rolldown|rollup)\//;

export interface LinkSettings extends Pick<StartRequest, "root" | "tmp"> {
  address: string;
}

/** A test process's first message. */
export interface Greeting {
  /** Why it cannot take jobs. */
  failed?: string;
}

export interface Job {
  /** The test file, as Vitest names it. */
  path: string;
  request: RunRequest;
  /** Modules whose code is out of date, as Vitest names their files. */
  changed: string[];
  ignoreUnhandledErrors: boolean;
}

export interface Link<Out, In> {
  send(message: Out): void;
  /** Undefined once the other side has gone. */
  receive(): Promise<In | undefined>;
}

// Tests may replace these.
const { parse, stringify } = JSON;

export function linkOver<Out, In>(socket: Socket): Link<Out, In> {
  const reader = createInterface({ input: socket });
  const lines = reader[Symbol.asyncIterator]();
  socket.on("error", () => {}).on("close", () => reader.close());
  return {
    send: (message) => void socket.write(`${stringify(message)}\n`),
    async receive() {
      const line = await lines.next().catch(() => undefined);
      return line && !line.done ? (parse(line.value) as In) : undefined;
    },
  };
}
