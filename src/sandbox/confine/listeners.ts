// The sockets of this machine that take connections or datagrams.
import { execFileSync } from "node:child_process";
import { readFileSync, readSync, writeSync } from "node:fs";
import { orElse } from "../../util/disk.ts";
import { syscall } from "./syscalls.ts";

export interface Listener {
  /** Four or sixteen bytes. */
  address: Buffer;
  port: number;
  inode: number;
}

type Protocol = "tcp" | "udp";

const [AF_INET, AF_INET6, AF_NETLINK] = [2, 10, 16];
const [SOCK_DGRAM_CLOEXEC, NETLINK_SOCK_DIAG] = [0x8_0002, 4];
const [SOCK_DIAG_BY_FAMILY, NLMSG_DONE, REQUEST_DUMP] = [20, 3, 0x301];
/** The state of a socket that waits for anybody. */
const OPEN_STATE = { tcp: 10, udp: 7 };

let netlink: number | undefined;
const reply = Buffer.alloc(32_768);

function byNetlink(protocol: Protocol, family: number): Listener[] {
  netlink ??= syscall("socket", AF_NETLINK, SOCK_DGRAM_CLOEXEC, NETLINK_SOCK_DIAG);
  const request = Buffer.alloc(72);
  request.writeUInt32LE(request.length, 0);
  request.writeUInt16LE(SOCK_DIAG_BY_FAMILY, 4);
  request.writeUInt16LE(REQUEST_DUMP, 6);
  request.set([family, protocol === "tcp" ? 6 : 17], 16);
  request.writeUInt32LE(1 << OPEN_STATE[protocol], 20);
  writeSync(netlink, request);
  const found: Listener[] = [];
  for (;;) {
    const length = readSync(netlink, reply, 0, reply.length, null);
    for (let at = 0; at < length; at += (reply.readUInt32LE(at) + 3) & ~3) {
      const type = reply.readUInt16LE(at + 4);
      if (type === NLMSG_DONE && reply.readInt32LE(at + 16) === 0) return found;
      if (type !== SOCK_DIAG_BY_FAMILY) throw new Error("The kernel does not list its sockets.");
      const address = Buffer.from(reply.subarray(at + 24, at + (family === AF_INET ? 28 : 40)));
      found.push({ address, port: reply.readUInt16BE(at + 20), inode: reply.readUInt32LE(at + 84) });
    }
  }
}

function byProc(protocol: Protocol, family: number): Listener[] {
  const table = orElse(() => readFileSync(`/proc/net/${protocol}${family === AF_INET ? "" : 6}`, "utf8"), "");
  return table.split("\n").flatMap((line) => {
    const [, local = "", , state = "", , , , , , inode] = line.trim().split(/\s+/);
    const [address = "", port = ""] = local.split(":");
    if (Number.parseInt(state, 16) !== OPEN_STATE[protocol]) return [];
    const bytes = Buffer.from(address, "hex").swap32();
    return { address: bytes, port: Number.parseInt(port, 16), inode: Number(inode) };
  });
}

/** For Linux. Netlink answers a hundred times as fast as /proc, but needs a module that a kernel may lack. */
export function listeners(protocol: Protocol): Listener[] {
  return [AF_INET, AF_INET6].flatMap(
    (family) => orElse(() => byNetlink(protocol, family), undefined) ?? byProc(protocol, family),
  );
}

/** For any system. */
export function listeningPorts(): number[] {
  if (process.platform === "linux")
    return [AF_INET, AF_INET6].flatMap((family) => byProc("tcp", family)).map(({ port }) => port);
  const table = orElse(() => execFileSync("netstat", ["-an"], { encoding: "latin1", windowsHide: true }), "");
  // Windows translates the state's name, but a listener has no peer in any language.
  return Array.from(table.matchAll(/^\s*tcp.*[.:](\d+)\s+(?:\*\.\*|\S+:0)\s/gim), ([, port]) => Number(port));
}
