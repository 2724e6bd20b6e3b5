import type { RunnerName } from "../model/options.ts";
import { builtPath } from "../util/version.ts";

/** Each runner's worker script, which passes an `Adapter` to `serve`. */
const scripts: Partial<Record<RunnerName, string>> = {
  vitest: "runners/vitest/worker.js",
  jest: "runners/jest/worker.js",
  mocha: "runners/mocha/worker.js",
  node: "runners/node-test/worker.js",
};

export function workerScript(runner: RunnerName): string | undefined {
  const script = scripts[runner];
  return script && builtPath(script);
}
