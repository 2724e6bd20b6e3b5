// The two ways in which a client reaches the server.
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { codeOf, messageOf, usageError } from "../util/errors.ts";
import { serveConnection } from "./connection.ts";
import type { LoadOptions } from "./methods.ts";

/** Not `localhost`, which may resolve to either of two addresses, or to another machine. */
const LOOPBACK = "127.0.0.1";

/** Any web page can have a browser post a body of its choice to a local port. */
const httpRequest = /^[A-Z]+ \S/;

export function serveStdio(load: LoadOptions, stop: AbortSignal): Promise<void> {
  const write = process.stdout.write.bind(process.stdout);
  // A config or a custom mutator may print. An empty write only waits for the stream, and must still do that.
  process.stdout.write = (...args: unknown[]): boolean =>
    Reflect.apply(args[0] === "" ? write : process.stderr.write, process.stderr, args) as boolean;
  return serveConnection(process.stdin, write, load, stop);
}

export async function serveSocket(
  { port, address = LOOPBACK }: { port: number; address?: string },
  load: LoadOptions,
  stop: AbortSignal,
): Promise<void> {
  const clients = new Set<Promise<void>>();

  async function serveClient(socket: Socket): Promise<void> {
    const gone = new AbortController();
    const leave = (): void => gone.abort(new Error("The client has gone."));
    socket
      .on("close", leave)
      .once("data", (first) => httpRequest.test(first.toString("latin1", 0, 16)) && leave());
    await serveConnection(socket, (text) => socket.write(text), load, AbortSignal.any([stop, gone.signal]));
    socket.destroy();
  }

  const server = createServer((socket) => {
    const served: Promise<void> = serveClient(socket).finally(() => clients.delete(served));
    clients.add(served);
  });
  try {
    await once(server.listen(port, address), "listening");
  } catch (error) {
    const cause = codeOf(error) === "EADDRINUSE" ? "the port is in use" : messageOf(error);
    throw usageError(
      `Cannot listen on ${address}, port ${port}: ${cause}. Choose another --port or --address.`,
    );
  }
  const own = server.address() as AddressInfo;
  process.stderr.write(`Listening on ${own.address}, port ${own.port}.\n`);
  if (!stop.aborted) await once(stop, "abort");
  server.close();
  await Promise.all(clients);
}
