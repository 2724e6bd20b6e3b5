import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { afterAll, beforeAll, vi } from "vitest";
import { findPostgres } from "../../scripts/postgres.mjs";
import { repo } from "./project.ts";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts a server on loopback for the tests of one file. The result makes an empty database on it. */
export function usePostgres() {
  const { Client } = createRequire(join(repo, "fixtures/package.json"))("pg");
  let dir, server, port;
  let count = 0;
  const urlOf = (name) => `postgres://postgres@127.0.0.1:${port}/${name}`;

  async function query(name, sql) {
    const client = new Client(urlOf(name));
    await client.connect();
    return (await client.query(sql).finally(() => client.end())).rows;
  }

  beforeAll(async () => {
    const bin = findPostgres();
    if (!bin) throw new Error("Run `node scripts/setup.mjs` first.");
    [dir, port] = [mkdtempSync(join(tmpdir(), "postgres-")), await freePort()];
    // PostgreSQL does not run as root.
    const user = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : {};
    chmodSync(dir, 0o777);
    await execa(join(bin, "initdb"), ["-A", "trust", "-U", "postgres", "-N", "-D", "data"], {
      cwd: dir,
      ...user,
    });
    const settings = ["-p", `${port}`, "-h", "127.0.0.1", "-k", "", "-F"];
    server = execa(join(bin, "postgres"), ["-D", "data", ...settings], { cwd: dir, reject: false, ...user });
    await vi.waitFor(() => query("postgres", "select 1"), 60_000);
  });

  afterAll(async () => {
    server?.kill("SIGINT");
    await server;
    rmSync(dir, { recursive: true, force: true });
  });

  return async () => {
    const name = `case_${"abcdefghijklmnopqrstuvwxyz"[count++]}`;
    await query("postgres", `create database ${name}`);
    const tables = async () =>
      (
        await query(
          name,
          "select tablename from pg_tables where tableowner = user and schemaname !~ '^(pg_|information)'",
        )
      ).map((row) => row.tablename);
    return { env: { DATABASE_URL: urlOf(name) }, port, tables };
  };
}
