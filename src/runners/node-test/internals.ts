// All that this runner uses of the inside of node:test. The process has `--expose-internals`.
import type { EventEmitter } from "node:events";
import { createRequire } from "node:module";

/** A test, a suite, a hook or the root. */
export interface Test {
  name: string;
  parent: Test | null;
  hookType?: string;
  fn(): void;
  skipped: boolean;
  isTodo: boolean;
  passed: boolean;
  error: unknown;
  diagnostics: string[];
  timeout: number | null;
  reporter: EventEmitter;
  /** Node 20 has no `success`. */
  harness: { success?: boolean };
}

export interface TestRunner {
  Test: { prototype: object };
  Suite: abstract new () => Test;
}

const require = createRequire(import.meta.url);

/** Reporters would only write out the events, which the run takes straight from their source. */
function dropReporters(): void {
  const utils = require("internal/test_runner/utils") as {
    parseCommandLine(): object;
    reporterScope: object;
  };
  const setup = async (events: NodeJS.ReadableStream): Promise<unknown> => events.resume();
  Object.assign(utils.reporterScope, { reporters: [] });
  if ("setupTestReporters" in utils) utils.setupTestReporters = setup;
  if ("setup" in utils.parseCommandLine()) Object.assign(utils.parseCommandLine(), { setup });
}

export function loadTestRunner(): TestRunner {
  dropReporters();
  return require("internal/test_runner/test");
}
