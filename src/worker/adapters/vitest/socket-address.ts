import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";

export interface SocketAddress {
  path: string;
  /** Call once nothing more will connect. */
  release(): void;
}

/** macOS has 104 bytes for the path of a socket, with its closing zero. Node cuts a longer one short without a word. */
const longestPath = 103;

/** An unused address that only this user can reach: in `folder`, unless that makes it too long. */
export function socketAddress(folder: string): SocketAddress {
  if (process.platform === "win32") return { path: `\\\\.\\pipe\\mutest-${randomUUID()}`, release() {} };
  const fits = Buffer.byteLength(join(folder, "link-XXXXXX", "s")) <= longestPath;
  const dir = mkdtempSync(fits ? join(folder, "link-") : "/tmp/link-");
  return { path: join(dir, "s"), release: () => rmSync(dir, { recursive: true, force: true }) };
}
