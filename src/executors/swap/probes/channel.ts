// Receives what probes and loop guards send: in a file beside each sandbox, or from a browser over loopback.
import { randomUUID } from "node:crypto";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import type { Sandbox } from "../../../sandbox/sandbox.ts";
import { memoize } from "../../../util/collections.ts";
import { orElse } from "../../../util/disk.ts";
import { writing } from "../../../util/files.ts";
import { ACKNOWLEDGED, type Address } from "./scripts.ts";

export interface Heard {
  message: string;
  pid: string;
  /** Texts that may name the test file that was running, the best first. */
  signs: string[];
}

export interface Channel {
  /** Forgets what the sandbox has sent so far. */
  listenTo(sandbox: Sandbox): Address;
  /** Undefined when the log is gone. */
  heardFrom(sandbox: Sandbox): Heard[] | undefined;
  close(): void;
}

/** Not within the temporary folder, which tests may empty. */
const logOf = ({ ownTmp }: Sandbox): string => join(ownTmp, "heard");

export async function openChannel(stallMs: number): Promise<Channel> {
  // Importing it loads all of `fetch`, which a run on the warm engine should not wait for.
  const { createServer } = await import("node:http");
  const logs = new Map<string | undefined, string>();
  const pathOf = memoize((log: string) => {
    const path = `/${randomUUID()}`;
    logs.set(path, log);
    return path;
  });
  const server = createServer((request, response) => {
    const log = logs.get(request.url);
    if (log === undefined) return void response.writeHead(404).end();
    text(request)
      .then((line) => {
        appendFileSync(log, line);
        response.writeHead(200, { "Access-Control-Allow-Origin": "*" }).end(ACKNOWLEDGED);
      })
      .catch(() => response.destroy());
  });
  // Where nothing may listen, the files still work.
  await new Promise((resolve) =>
    server.on("error", resolve).listen(0, "127.0.0.1", () => resolve(undefined)),
  );
  const port = (server.address() as AddressInfo | null)?.port;

  return {
    listenTo(sandbox) {
      const log = logOf(sandbox);
      if (port !== undefined) sandbox.allowConnecting(`127.0.0.1:${port}`);
      writing(log, () => writeFileSync(log, "\n"));
      return { log, stallMs, url: port === undefined ? undefined : `http://127.0.0.1:${port}${pathOf(log)}` };
    },
    heardFrom: (sandbox) =>
      orElse(() => readFileSync(logOf(sandbox), "utf8"), undefined)
        ?.split("\n")
        .filter(Boolean)
        .map((line) => {
          const [message = "", pid = "", ...signs] = line.split("\t");
          return { message, pid, signs };
        }),
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
