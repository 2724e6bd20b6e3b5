// Rules on the calls that reach another process. A mutant may talk to the sandbox's own servers, and to whatever the
// tests have talked to without any mutant.
import { existsSync, readlinkSync } from "node:fs";
import { SocketAddress } from "node:net";
import { networkInterfaces } from "node:os";
import type { Bounds, Ledger, RuleOn } from "../../runtime/guard/bounds.ts";
import { orElse, realPathOf } from "../../util/disk.ts";
import { isWithin } from "../../util/files.ts";
import { type Answer, bytesAt, type Call, descriptorPath, pathFor, textIn } from "./call.ts";
import { type Listener, listeners } from "./listeners.ts";
import { syscall } from "./syscalls.ts";

const [AF_UNIX, AF_INET, AF_INET6] = [1, 2, 10];
const [LONGEST_ADDRESS, MMSGHDR_BYTES, MOST_MESSAGES] = [128, 64, 1024];
const DNS_PORT = 53;
/** The C library asks these for the names of hosts and users. */
const NAME_SERVICE = /^(\/var)?\/run\/(nscd|systemd\/(resolve|userdb)|avahi-daemon)\/|^\/var\/lib\/sss\//;
/** Known once the tests have had a server started for them by a daemon, as Testcontainers does. Its port varies. */
const NEW_SERVERS = "new servers";

function hostOf(bytes: Buffer): string {
  if (bytes.length === 4) return bytes.join(".");
  const address = bytes.toString("hex").replace(/.{4}(?!$)/g, "$&:");
  return new SocketAddress({ address, family: "ipv6" }).address.replace(/^::ffff:(?=.*\.)/, "");
}

const isAny = (host: string): boolean => host === "::" || host === "0.0.0.0";
const plainHost = (host: string): string => (isAny(host) || host === "::1" ? "127.0.0.1" : host);

function addressesIn(call: Call): Buffer[] {
  const { name, words, ints } = call;
  const read = (address = 0, length = 0): Buffer[] =>
    address === 0 || length < 2 ? [] : [bytesAt(call, address, Math.min(length, LONGEST_ADDRESS))];
  if (name === "sendto") return read(words[4], ints[5]);
  if (name !== "sendmsg" && name !== "sendmmsg") return read(words[1], ints[2]);
  const count = name === "sendmsg" ? 1 : Math.min(ints[2] ?? 0, MOST_MESSAGES);
  return Array.from({ length: count }, (_, at) => {
    const header = bytesAt(call, (words[1] ?? 0) + at * MMSGHDR_BYTES, 12);
    return read(Number(header.readBigUInt64LE(0)), header.readUInt32LE(8));
  }).flat();
}

const inodeOf = (socket: string): number => Number(/\d+/.exec(readlinkSync(socket))?.[0]);

function protocolOf(socket: string): "tcp" | "udp" {
  const name = Buffer.alloc(32);
  syscall("getxattr", Buffer.from(`${socket}\0`), Buffer.from("system.sockprotoname\0"), name, name.length);
  return name.includes("TCP") ? "tcp" : "udp";
}

/** A name that begins with a zero is in no folder. */
const abstractName = (address: Buffer): string | undefined =>
  address[2] === 0 ? `@${address.toString("latin1", 3).replace(/\0+$/, "")}` : undefined;

export function ruleOnNetwork(bounds: Bounds, ledger: Ledger, ruleOn: RuleOn): (call: Call) => Answer {
  /** The inodes of the sockets that the sandbox has bound, and the names of its Unix sockets. */
  const own = new Set<number | string>();
  const older = new Set(listeners("tcp").map(({ inode }) => inode));
  const ownHosts = Object.values(orElse(networkInterfaces, {})).flatMap((each) => each ?? []);
  const isLocal = (host: string): boolean =>
    host.startsWith("127.") || ownHosts.some(({ address }) => address === host);
  const ifKnown = (target: string): Answer => (ledger.permits("connect", target) ? undefined : "EACCES");

  const inTurn = (name: string): Answer =>
    ledger.mayUse({ kind: "server", name }) ? undefined : "ECONNREFUSED";
  const toOwn = (name: string, listener: string | number | undefined): Answer =>
    void ledger.note({ used: { kind: "own server", name }, listener: String(listener) });

  function claim(listener: number | string): undefined {
    own.add(listener);
    return void ledger.note({ opened: String(listener) });
  }

  function bind(call: Call, socket: string): Answer {
    claim(inodeOf(socket));
    const [address] = call.name === "bind" ? addressesIn(call) : [];
    const port = address && [AF_INET, AF_INET6].includes(address.readUInt16LE(0)) && address.readUInt16BE(2);
    if (port) ledger.note({ used: { kind: "port", name: String(port) } });
    if (address?.readUInt16LE(0) !== AF_UNIX || address.length === 2) return undefined;
    const name = abstractName(address);
    if (name !== undefined) return claim(name);
    const path = pathFor(call, textIn(address.subarray(2)));
    const ruling = ruleOn({ path, kind: "create", follows: false, pid: call.pid });
    if ("real" in ruling && !existsSync(ruling.real)) claim(ruling.real);
    return "error" in ruling ? ruling.error : undefined;
  }

  function toUnix(call: Call, address: Buffer): Answer {
    const name = abstractName(address);
    const target = name ?? realPathOf(pathFor(call, textIn(address.subarray(2))));
    const isOwn = own.has(target) || bounds.own.some((dir) => isWithin(dir, target));
    if (NAME_SERVICE.test(target) || (name === undefined && !existsSync(target))) return undefined;
    return isOwn ? toOwn(target, target) : (ifKnown(target) ?? inTurn(target));
  }

  function toHost(socket: string, host: string, port: number): Answer {
    const target = `${host.includes(":") ? `[${host}]` : host}:${port}`;
    // Sorting a name's addresses connects to port 0, and sends nothing.
    if (port === 0 || port === DNS_PORT) return undefined;
    const protocol = protocolOf(socket);
    // Datagrams carry metrics and logs, which no test reads back.
    const asService = (): Answer => (protocol === "tcp" ? inTurn(target) : undefined);
    if (!isLocal(host)) return ifKnown(target) ?? asService();
    const hears = ({ address }: Listener): boolean =>
      isAny(hostOf(address)) || plainHost(hostOf(address)) === host;
    const servers = listeners(protocol).filter((each) => each.port === port && hears(each));
    const foreign = servers.filter(({ inode }) => !own.has(inode));
    if (servers.length > 0 && foreign.length === 0)
      return protocol === "tcp" ? toOwn(target, servers[0]?.inode) : undefined;
    if (ledger.isKnown(target)) return servers.length > 0 ? asService() : undefined;
    const isNew = protocol === "tcp" && foreign.length > 0 && !foreign.some(({ inode }) => older.has(inode));
    if (isNew && !ledger.hasMutant()) ledger.learn(NEW_SERVERS);
    if (isNew && ledger.hasMutant() && ledger.isKnown(NEW_SERVERS)) return asService();
    // The firewall could still pass it on, as to a container.
    if (servers.length === 0 && ledger.hasMutant()) return protocol === "tcp" ? "ECONNREFUSED" : undefined;
    return ifKnown(target) ?? (servers.length > 0 ? asService() : undefined);
  }

  function reach(call: Call, socket: string, address: Buffer): Answer {
    const family = address.readUInt16LE(0);
    if (family === AF_UNIX) return toUnix(call, address);
    if (family !== AF_INET && family !== AF_INET6) return undefined;
    const host = hostOf(family === AF_INET ? address.subarray(4, 8) : address.subarray(8, 24));
    return toHost(socket, plainHost(host), address.readUInt16BE(2));
  }

  return (call) => {
    const socket = descriptorPath(call, call.ints[0] ?? -1);
    if (call.name === "bind" || call.name === "listen") return bind(call, socket);
    // A datagram's socket gets a port by sending, and may then be answered from within the sandbox.
    const addresses = addressesIn(call);
    if (addresses.length > 0 && call.name !== "connect") own.add(inodeOf(socket));
    return addresses.map((address) => reach(call, socket, address)).find((answer) => answer !== undefined);
  };
}
