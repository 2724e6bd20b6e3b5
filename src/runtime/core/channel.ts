// A test process's line to its worker. It blocks, so it leaves nothing on the event loop, and forks can share it:
// of all the processes that hold it, only one ever runs.
import fs from "node:fs";
import { CHANNEL_VARIABLE, type ChannelSettings, type Report } from "./protocol.ts";

// Tests may replace any of these.
const { readSync, writeSync } = fs;
const { parse, stringify } = JSON;
const { alloc, concat, from } = Buffer;
const { reallyExit } = process as unknown as { reallyExit(code: number): never };

export interface Channel extends ChannelSettings {
  send(report: Report): void;
  /** The worker sends one message for each that it gets. The process ends when the worker has gone. */
  receive<Message>(): Message;
}

/** Undefined in a process that no worker has started. Those that the tests start do not inherit it. */
export function openChannel(): Channel | undefined {
  const variable = process.env[CHANNEL_VARIABLE];
  if (variable === undefined) return undefined;
  delete process.env[CHANNEL_VARIABLE];
  const settings = parse(variable) as ChannelSettings;
  const chunk = alloc(2 ** 16);

  return {
    ...settings,
    send(report) {
      const bytes = from(`${stringify(report)}\n`);
      for (let done = 0; done < bytes.length;) done += writeSync(settings.fd, bytes, done);
    },
    receive() {
      const parts: Buffer[] = [];
      while (parts.at(-1)?.at(-1) !== 0x0a) {
        const count = readSync(settings.fd, chunk);
        if (count === 0) reallyExit(0);
        parts.push(from(chunk.subarray(0, count)));
      }
      return parse(concat(parts).toString());
    },
  };
}
