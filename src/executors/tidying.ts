// Tests that are cut off leave a database as it happens to be. So those that use a service get to finish.

import { setTimeout as sleep } from "node:timers/promises";
import { isShared, remembers } from "../model/service.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import type { Log } from "../util/log.ts";

export const TIDYING_MS = 120_000;

/** The scripts of Vitest's pool, and of the processes in which mutest runs Jest's tests. */
const TEST_PROCESS =
  /[\\/](vitest|tinypool)[\\/]dist[\\/].*(forks|process)\.js$|[\\/]runners[\\/]jest[\\/]test-process\.js$/i;

export const testProcessesIn = (sandbox: Pick<Sandbox, "processes">): number[] =>
  sandbox.processes().flatMap(({ id, argv: [script = ""] }) => (TEST_PROCESS.test(script) ? Number(id) : []));

export const isOnService = (sandbox: Sandbox): boolean =>
  sandbox.servicesSoFar().some((each) => remembers(each) && isShared(each));

/** Waits for the `end` of a run that is no longer wanted, if that run has used a server. */
export async function letTidyUp(sandbox: Sandbox, end: Promise<unknown>, log: Log): Promise<void> {
  if (!sandbox.servicesSoFar().some(({ kind }) => kind === "server")) return;
  log.info("Waiting for the tests to tidy up in their service. Press Ctrl-C again to leave at once.");
  await Promise.race([end, sleep(TIDYING_MS, undefined, { ref: false })]);
}
