// All that this runner uses of Mocha 10 to 12, whose command line is not a public API.
import type { EventEmitter } from "node:events";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { intercept } from "../../runtime/core/intercept.ts";
import { warmFramework } from "../host/framework.ts";
import { Refusal } from "../host/refusal.ts";
import { mochaPackage } from "./descriptor.ts";

export type Options = Record<string, unknown>;

export interface Runnable {
  type: "test" | "hook";
  title: string;
  file?: string;
  titlePath(): string[];
  /** The first attempt, for a test that is being retried. */
  retriedTest?(): Runnable | undefined;
  timeout(): number;
}

export interface Suite {
  tests: Runnable[];
  suites: Suite[];
}

export interface Runner extends EventEmitter {
  suite: Suite;
  abort(): void;
}

const refusals = {
  "pass-on-failing-test-suite": "Mocha is told to pass whatever the tests do (--pass-on-failing-test-suite)",
};

/** Loads a module of Mocha's by its path without the extension, which is `.cjs` for some of Mocha 12's. */
function mochaLoader(): (module: string) => ReturnType<NodeJS.Require> {
  const { dir } = warmFramework(mochaPackage);
  const require = createRequire(join(dir, "package.json"));
  return (module) => require(existsSync(join(dir, `${module}.cjs`)) ? `./${module}.cjs` : `./${module}.js`);
}

/** Reads the arguments and every form of config, and sets the flags for Node apart, as Mocha's own script does. */
export function readOptions(args: string[]): { options: Options; nodeFlags?: string[] } {
  const load = mochaLoader();
  const { isNodeFlag, unparseNodeFlags } = load("lib/cli/node-flags");
  const { "node-option": listed, ...all } = load("lib/cli/options").loadOptions(args) as Options;
  const entries = Object.entries(all);
  const options = Object.fromEntries(entries.filter(([name]) => !isNodeFlag(name)));
  const forNode = entries
    .filter(([name]) => isNodeFlag(name))
    .map(([name, value]) => [name.replace(/^v8-(?!options$)/, ""), value]);
  if (Array.isArray(listed)) return { options, nodeFlags: listed.map((flag) => `--${flag}`) };
  return {
    options,
    nodeFlags: forNode.length > 0 ? unparseNodeFlags(Object.fromEntries(forNode)) : undefined,
  };
}

/** Call it with the options of `readOptions`. */
export function refuseOptions(options: Options): void {
  for (const [option, reason] of Object.entries(refusals)) if (options[option]) throw new Refusal(reason);
}

/** Does what Mocha's own script does once it has the flags that it wants for Node. `onRunner` comes before any hook. */
export function runMocha(
  options: Options,
  onRunner: (runner: Runner) => void,
  onTimeout: (ms: number) => void,
  onTornDown: () => void,
): void {
  const load = mochaLoader();
  const Mocha = load("lib/mocha");
  intercept(
    Mocha.Runner.prototype,
    "run",
    (proceed, args, runner) => (onRunner(runner as Runner), proceed(args)),
  );
  intercept(Mocha.Runnable.prototype, "resetTimeout", (proceed, args, self) => {
    onTimeout((self as Runnable).timeout());
    return proceed(args);
  });
  intercept(Mocha.prototype, "runGlobalTeardown", (proceed, args) =>
    (proceed(args) as Promise<unknown>).finally(onTornDown),
  );
  // Without this, the step above would be left out where there is nothing to tear down.
  Mocha.prototype.hasGlobalTeardownFixtures = () => true;
  // The built-in reporters only print. Any other may fail the run.
  const { reporter = "spec" } = options;
  if (Object.hasOwn(Mocha.reporters, String(reporter)))
    Mocha.reporters[String(reporter)] = function Silent(): void {};
  // The run itself stops at the first failure that counts.
  load("lib/cli/cli").main([], { ...options, watch: false, bail: false, parallel: false });
}
