import { fileURLToPath } from "node:url";
import type { RunnerName } from "../options.ts";

/** Each runner's worker script, which passes an `Adapter` to `serve`. */
const scripts: Partial<Record<RunnerName, string>> = {
  vitest: "./vitest/worker.js",
  jest: "./jest/worker.js",
  mocha: "./mocha/worker.js",
  node: "./node/worker.js",
};

export function workerScript(runner: RunnerName): string | undefined {
  const script = scripts[runner];
  return script && fileURLToPath(new URL(script, import.meta.url));
}
