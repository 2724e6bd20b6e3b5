import type { RunnerName } from "../../model/options.ts";
import { builtPath } from "../../util/version.ts";

/** Each runner's worker script, which passes an `Adapter` to `serve`. */
const scripts: Partial<Record<RunnerName, string>> = {
  vitest: "worker/adapters/vitest/worker.js",
  jest: "worker/adapters/jest/worker.js",
  mocha: "worker/adapters/mocha/worker.js",
  node: "worker/adapters/node-test/worker.js",
};

export function workerScript(runner: RunnerName): string | undefined {
  const script = scripts[runner];
  return script && builtPath(script);
}
