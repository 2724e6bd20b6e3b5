// Knows the sockets that have both ends in this process. While nothing is on its way between them, they are idle.
import { subscribe } from "node:diagnostics_channel";
import { Server, Socket } from "node:net";
import { intercept } from "../core/intercept.ts";
import { isProjectCall } from "../core/stack.ts";

interface Handle {
  /** The connection under a TLS session. */
  _parent?: Handle;
  bytesRead: number;
  bytesWritten: number;
  ref(): void;
  unref(): void;
  hasRef(): boolean;
}

type Side = "client" | "server";

interface End {
  socket: Socket;
  handle: Handle;
}

/** A port, or the path of a Unix socket or a pipe. */
type Address = string;

export interface LocalSockets {
  holdLoop(): boolean;
  areQuiet(): boolean;
  /** Lets the event loop run empty in spite of them. */
  letGo(): void;
  takeBack(): void;
  /** Whether a server or a connection is open, or there has ever been a connection to another process. */
  matter(): boolean;
}

export interface SocketListener {
  onLocal(): void;
  onOutside(): void;
}

function handleOf(owner: Socket | Server): Handle | undefined {
  const handle = Reflect.get(owner, "_handle") as Handle | null;
  return handle?._parent ?? handle ?? undefined;
}

function addressOf(server: Server): Address {
  const address = server.address();
  return String(typeof address === "object" ? address?.port : address);
}

/** Its owner can go on calling `ref` and `unref`, which take effect when the result is called. */
function letGoOf(handle: Handle): () => void {
  let holds = handle.hasRef();
  handle.unref();
  const standIns = { ref: () => (holds = true), unref: () => (holds = false), hasRef: () => holds };
  Object.assign(handle, standIns);
  return () => {
    for (const name of Object.keys(standIns)) Reflect.deleteProperty(handle, name);
    if (holds) handle.ref();
  };
}

function hasArrived(from: End, to: End): boolean {
  if (to.socket.destroyed) return true;
  const sawEnd = (Reflect.get(to.socket, "_readableState") as { ended: boolean }).ended;
  if (from.socket.destroyed || from.socket.writableFinished) return sawEnd;
  return from.handle.bytesWritten === to.handle.bytesRead;
}

export function watchSockets(listener: SocketListener): LocalSockets {
  const servers = new Map<Server, Address>();
  const pairs = new Map<string, Partial<Record<Side, End>>>();
  /** How many connections to each address have been asked for from here, and not yet accepted. */
  const expected = new Map<Address, number>();
  const pipes = { client: 0, server: 0 };
  let hasMetOthers = false;
  const released = new Map<Handle, () => void>();

  function add(side: Side, socket: Socket): void {
    const handle = handleOf(socket);
    if (!handle) return;
    const ports = [socket.localPort, socket.remotePort];
    // The ends of a pipe have no ports, so they are paired in their order.
    const key = socket.localPort ? (side === "client" ? ports : ports.reverse()).join() : `${pipes[side]++}`;
    pairs.set(key, { ...pairs.get(key), [side]: { socket, handle } });
    listener.onLocal();
  }

  function addServer(server: Server): void {
    if (!server.listening) return;
    servers.set(server, addressOf(server));
    listener.onLocal();
  }

  function addOutside(): void {
    hasMetOthers = true;
    listener.onOutside();
  }

  intercept(Server.prototype, "emit", (proceed, args, self) => {
    if (args[0] === "listening") addServer(self as Server);
    return proceed(args);
  });
  intercept(Server.prototype, "listen", (proceed, args, self) => {
    const result = proceed(args);
    // Without a host name it listens at once, and supertest connects before the event.
    addServer(self as Server);
    return result;
  });
  intercept(Socket.prototype, "connect", (proceed, args, self) => {
    const [first] = args.flat() as [{ path?: string; port?: number } | string | number];
    const address = String(typeof first === "object" ? (first?.path ?? first?.port) : first);
    const socket = self as Socket;
    // tsx looks for a parent process of its own.
    if (!isProjectCall()) return proceed(args);
    if (![...servers].some(([{ listening }, own]) => listening && own === address))
      return (addOutside(), proceed(args));
    expected.set(address, (expected.get(address) ?? 0) + 1);
    socket.prependOnceListener("connect", () => add("client", socket));
    return proceed(args);
  });
  subscribe("net.server.socket", (message) => {
    const { socket } = message as { socket: Socket & { server: Server } };
    const address = servers.get(socket.server) ?? "";
    const waiting = expected.get(address) ?? 0;
    if (waiting === 0) return addOutside();
    expected.set(address, waiting - 1);
    add("server", socket);
  });

  function openEnds(): End[] {
    const isOpen = ({ socket }: End): boolean => !socket.destroyed;
    for (const [key, ends] of pairs) if (!Object.values(ends).some(isOpen)) pairs.delete(key);
    return [...pairs.values()].flatMap((ends) => Object.values(ends).filter(isOpen));
  }

  const handles = (): Handle[] => [
    ...[...servers.keys()].flatMap((server) => handleOf(server) ?? []),
    ...openEnds().map(({ handle }) => handle),
  ];

  return {
    holdLoop: () => handles().some((handle) => handle.hasRef()),
    areQuiet: () =>
      openEnds().length === 0 ||
      [...pairs.values()].every(
        ({ client, server }) => client && server && hasArrived(client, server) && hasArrived(server, client),
      ),
    letGo() {
      for (const handle of handles()) if (!released.has(handle)) released.set(handle, letGoOf(handle));
    },
    takeBack() {
      for (const takeBack of released.values()) takeBack();
      released.clear();
    },
    matter: () =>
      hasMetOthers || openEnds().length > 0 || [...servers.keys()].some(({ listening }) => listening),
  };
}
