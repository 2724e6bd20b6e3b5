// Notes the words that this process sends to servers. They show whether two runs ask the same of a database.

import { Socket } from "node:net";
import { intercept } from "../core/intercept.ts";
import { type Conversation, EMPTYING } from "../core/protocol.ts";

/** What comes later goes unheard, since a test may upload a large file. */
const MOST_BYTES = 2 ** 20;

/** Redis puts its length before each word. */
const LENGTHS = /[$*]\d+\r\n/g;

/** A `delete` with a condition may be the application's own. */
const EMPTIES = /truncate\s|drop\s?(table|schema|database)|flush(db|all)\b|delete from [\w."`]+\s*(;|\0|$)/i;

/** The result grows for as long as the process lasts. */
export function overhear(): Conversation {
  const conversation: Conversation = {};
  const addresses = new WeakMap<object, string>();
  let bytes = 0;

  function count(address: string, text: string): void {
    const counts = (conversation[address] ??= Object.create(null) as Record<string, number>);
    if (EMPTIES.test(text)) counts[EMPTYING] = 1;
    let previous = "";
    for (const [word] of text.replace(LENGTHS, " ").matchAll(/\w+/g)) {
      // A number alone would be lost among the others, and `select 2` chooses a database.
      const key = /^\d+$/.test(word) ? `${previous} ${word}` : word;
      counts[key] = (counts[key] ?? 0) + 1;
      previous = word;
    }
  }

  intercept(Socket.prototype, "connect", (proceed, args, socket) => {
    const [first] = args.flat() as [{ path?: string; port?: number } | string | number | null];
    addresses.set(socket as Socket, String(typeof first === "object" ? (first?.path ?? first?.port) : first));
    return proceed(args);
  });
  intercept(Socket.prototype, "write", (proceed, args, self) => {
    const socket = self as Socket;
    // A connection that has turned to TLS goes on in another socket.
    const address = addresses.get(socket) ?? ("encrypted" in socket ? String(socket.remotePort) : undefined);
    const [chunk] = args as [string | Uint8Array];
    if (address !== undefined && (bytes += chunk?.length) < MOST_BYTES)
      count(address, typeof chunk === "string" ? chunk : Buffer.from(chunk).toString("latin1"));
    return proceed(args);
  });
  return conversation;
}
