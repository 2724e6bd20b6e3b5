import { once } from "node:events";
import { existsSync, mkdirSync, statSync } from "node:fs";
import { connect, createServer } from "node:net";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { socketAddress } from "../../../src/worker/adapters/vitest/socket-address.ts";
import { tempProject } from "../../support/project.ts";

test.skipIf(process.platform === "win32").each([
  ["short", "t"],
  ["long", "t".repeat(200)],
  ["long only in bytes", "é".repeat(40)],
])("a socket for a folder whose name is %s fits macOS, is private, and leaves nothing", async (_, name) => {
  const folder = join(tempProject(), name);
  mkdirSync(folder);
  const { path, release } = socketAddress(folder);
  expect(Buffer.byteLength(path)).toBeLessThan(104);
  expect(statSync(dirname(path)).mode & 0o077).toBe(0);

  const server = createServer((socket) => socket.end("hello")).listen(path);
  await once(server, "listening");
  expect(String(await once(connect(path), "data"))).toBe("hello");
  server.close();
  release();
  expect(existsSync(dirname(path))).toBe(false);
});
