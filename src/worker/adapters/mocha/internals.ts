// All that this runner uses of Mocha 10 to 12, whose command line is not a public API.
import type { EventEmitter } from "node:events";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { warmFramework } from "../framework.ts";
import { Refusal } from "../refusal.ts";

export type Options = Record<string, unknown>;

export interface Runnable {
  type: "test" | "hook";
  title: string;
  file?: string;
  timer?: NodeJS.Timeout & { _destroyed?: boolean };
  titlePath(): string[];
  /** The first attempt, for a test that is being retried. */
  retriedTest?(): Runnable | undefined;
  callback(error: Error): void;
}

export interface Suite extends EventEmitter {
  tests: Runnable[];
  suites: Suite[];
}

export interface Runner extends EventEmitter {
  suite: Suite;
  abort(): void;
}

export interface Mocha {
  suite: Suite;
  files: string[];
  loadFilesAsync(): Promise<void>;
  run(done: (failures: number) => void): Runner;
}

export interface MochaCli {
  Mocha: {
    new (options: Options): Mocha;
    Runnable: { prototype: object };
    Suite: { prototype: object };
  };
  bin: string;
  options: Options;
  files: string[];
  /** Loads what `--require` and `--ui` name. Returns the root hooks and global fixtures, as options. */
  loadPlugins(): Promise<Options>;
}

const refusals = {
  parallel: "Mocha's parallel mode spreads the files over processes of its own (--parallel)",
  passOnFailingTestSuite: "Mocha is told to pass whatever the tests do (--pass-on-failing-test-suite)",
};

/** Loads a module of Mocha's by its path without the extension, which is `.cjs` for some of Mocha 12's. */
function mochaLoader(): (module: string) => ReturnType<NodeJS.Require> {
  const { dir } = warmFramework("mocha");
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

/** Lets Mocha's command line work out its options, and stops it before it loads anything of the project's. */
export async function loadMocha(args: string[]): Promise<MochaCli> {
  const load = mochaLoader();
  const helpers = load("lib/cli/run-helpers");
  const { handleRequires, validateLegacyPlugin } = helpers;
  Object.assign(helpers, { handleRequires: async () => ({}), validateLegacyPlugin() {} });
  const options = await new Promise<Options>((resolve) => {
    load("lib/cli/run").handler = resolve;
    load("lib/cli/cli").main([], { ...readOptions(args).options, watch: false });
  });
  for (const [option, reason] of Object.entries(refusals)) if (options[option]) throw new Refusal(reason);

  const Mocha = load("lib/mocha");
  const found = load("lib/cli/collect-files")({ ignore: [], file: [], extension: [], ...options });
  return {
    Mocha,
    bin: join(warmFramework("mocha").dir, "bin", "mocha.js"),
    options,
    files: Array.isArray(found) ? found : found.files,
    async loadPlugins() {
      const plugins = await handleRequires(options.require);
      validateLegacyPlugin(options, "ui", Mocha.interfaces);
      return plugins;
    },
  };
}
