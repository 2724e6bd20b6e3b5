// All that this runner uses of the inside of node:test. It has one root test for the life of a process, so each run
// gets Node's own implementation, evaluated again.
import type { EventEmitter } from "node:events";
import timers from "node:timers";
import { forgetBuiltin, requireBuiltin } from "../native/internals.ts";

type Timer = NodeJS.Timeout & { _destroyed?: boolean };

/** A test, a suite, a hook or the root. */
export interface Test {
  name: string;
  parent: Test | null;
  hookType?: string;
  fn(): void;
  skipped: boolean;
  isTodo: boolean;
  passed: boolean;
  reported?: boolean;
  error: unknown;
  diagnostics: string[];
  abortController: AbortController;
  reporter: EventEmitter;
  /** Node 20 has no `success`. */
  harness: { success?: boolean; teardown(kill: boolean): Promise<void> };
}

export interface TestRunner {
  Test: { prototype: object };
  Suite: abstract new () => Test;
  /** Whether it would keep the process alive, to wait for a test. */
  isWaiting(): boolean;
  resetMocks(): void;
}

const stateful = ["harness", "test", "runner", "snapshot", "assert"].map(
  (id) => `internal/test_runner/${id}`,
);
const { setInterval } = timers;

/** Reporters would only write out the events, which the run takes straight from their source. */
export function dropReporters(): void {
  const utils = requireBuiltin<{ parseCommandLine(): object; reporterScope: object }>(
    "internal/test_runner/utils",
  );
  const setup = async (events: NodeJS.ReadableStream): Promise<unknown> => events.resume();
  Object.assign(utils.reporterScope, { reporters: [] });
  if ("setupTestReporters" in utils) utils.setupTestReporters = setup;
  if ("setup" in utils.parseCommandLine()) Object.assign(utils.parseCommandLine(), { setup });
}

export function freshTestRunner(): TestRunner {
  for (const id of ["test", ...stateful]) forgetBuiltin(id);
  const { Test, Suite } = requireBuiltin<TestRunner>("internal/test_runner/test");
  let keepAlive: Timer | undefined;
  const watched = timers.setInterval;
  Object.assign(timers, {
    setInterval: (callback: () => void, ms: number) => (keepAlive = setInterval(callback, ms).unref()),
  });
  requireBuiltin("internal/test_runner/harness");
  timers.setInterval = watched;
  const test = requireBuiltin<typeof import("node:test")>("test");
  const { mock } = test;
  return {
    Test,
    Suite,
    isWaiting: () => keepAlive !== undefined && !keepAlive._destroyed,
    resetMocks: () => mock.reset(),
  };
}
