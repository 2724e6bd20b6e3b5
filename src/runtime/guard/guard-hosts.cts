// Only a process itself knows the name that it connects to. A name may have another address each time, so each that a
// known name resolves to becomes known too. Where there is no broker, this also refuses what is not known.
import type { Socket } from "node:net";
import type { Bounds, GuardTools, Ledger } from "./bounds.ts" with { "resolution-mode": "import" };

const net: typeof import("node:net") = require("node:net");

interface Settings {
  bounds: Bounds;
  hasBroker: boolean;
  olderPorts: number[];
}

interface Destination {
  host?: string;
  port?: number | string;
  path?: string;
}

const LOOPBACK = /^(localhost|127\.[\d.]+|0\.0\.0\.0|::1?)$|\.localhost$/;

function destinationIn(args: unknown[]): Destination {
  const [first, second] = args.flat();
  if (typeof first === "object") return { ...first };
  if (typeof first === "string" && Number.isNaN(Number(first))) return { path: first };
  return { port: Number(first), host: typeof second === "string" ? second : undefined };
}

module.exports = function guardHosts(
  { bounds, hasBroker, olderPorts }: Settings,
  { before }: GuardTools,
): void {
  const ledger: Ledger = require("./ledger.cjs")(bounds);

  /** Undefined for what the sandbox itself may have opened. */
  function targetOf({ host, port, path }: Destination): string | undefined {
    // A socket in a temporary folder may have a new name each time.
    if (path) return /^\/(var\/)?run\//.test(path) ? path : undefined;
    if (host && !LOOPBACK.test(host)) return `${host}:${port}`;
    return olderPorts.includes(Number(port))
      ? `${host?.startsWith("127.") ? host : "127.0.0.1"}:${port}`
      : undefined;
  }

  before(net.Server.prototype, "listen", (args) => {
    const { port } = destinationIn(args);
    if (!hasBroker && Number(port) > 0) ledger.note({ used: { kind: "port", name: String(port) } });
  });

  before(net.Socket.prototype, "connect", (args, self) => {
    const destination = destinationIn(args);
    const target = targetOf(destination);
    if (target === undefined) return;
    if (!hasBroker && !ledger.permits("connect", target))
      throw Object.assign(new Error(`connect EACCES ${target}`), { code: "EACCES" });
    if (!hasBroker && !ledger.mayUse({ kind: "server", name: target }))
      throw Object.assign(new Error(`connect ECONNREFUSED ${target}`), { code: "ECONNREFUSED" });
    (self as Socket).on("lookup", (error, address) => {
      if (error || (ledger.hasMutant() && !ledger.isKnown(target))) return;
      const resolved = `${address.includes(":") ? `[${address}]` : address}:${destination.port}`;
      for (const each of [target, resolved]) if (!ledger.isKnown(each)) ledger.learn(each);
    });
  });
};
