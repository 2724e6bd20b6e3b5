// What the runner uses of Jest 29 and 30 beyond their public API. A missing piece is an error, which leads to swap.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { intercept } from "../../intercept.ts";
import type { Installed } from "../framework.ts";
import { FileTexts, rememberResolutions, rememberUntransformed, type Resolver } from "./dependencies.ts";
import { evaluatePlainModules, type Runtime, type RuntimeParts } from "./plain-modules.ts";
import type { Configs, Environment, FileResult, GlobalConfig, ProjectConfig, TestFile } from "./types.ts";

export interface Schedule {
  configs: Configs;
  files: TestFile[];
  /** Whether a plain run has the tests in Jest's main process, whose exit code they can then change. */
  inBand: boolean;
  runFile(file: TestFile): Promise<{ result: FileResult } | { error: unknown }>;
}

export interface JestInternals {
  /** Runs Jest's command up to where it would start the first test file, which is after the global set-up. */
  schedule(args: string[], adjust: (configs: Configs) => Promise<Configs>): Promise<Schedule>;
  /** The path of Jest's own runner, as a config names it. */
  ownRunner: string;
  /** Why the tests of a project are not run by Jest's own runners. */
  foreignRunner(config: ProjectConfig): string | undefined;
  /** Calls back before any code runs in a new environment. `loadCircus` goes around the loading of jest-circus. */
  onEnvironment(watch: (environment: Environment) => { loadCircus(load: () => unknown): unknown }): void;
  /** Goes around each transform of a module, in place of Jest's own cache, which trusts modification times. */
  onTransform(
    configs: Configs,
    around: (job: TransformJob) => Transformed | Promise<Transformed>,
  ): Promise<void>;
}

export interface Transformed {
  code: string;
  sourceMapPath: string | null;
}

export interface TransformJob {
  path: string;
  text: string;
  /** Counts from zero, in the order of the config. */
  project: number;
  /** What the transformer is told of the module system. */
  options: { supportsStaticESM?: boolean; supportsDynamicImport?: boolean };
  isAsync: boolean;
  /** The transformer, and the last argument of its methods. */
  transformer(): { instance: object; options: object } | undefined;
  proceed(): Transformed | Promise<Transformed>;
  /** For a transformer that needs no waiting, even in an ES module. */
  proceedNow(): Transformed;
}

interface TestRunner {
  _globalConfig: GlobalConfig;
  on(event: string, listener: (data: [TestFile, never]) => void): void;
  runTests(files: TestFile[], watcher: object, options: { serial: boolean }): Promise<void>;
}

interface ScriptTransformer {
  _config: ProjectConfig;
  _cacheFS: Map<string, string>;
  _cache: { configString: string; transformedFiles: Map<string, unknown> };
  _getTransformer(path: string): { transformer: object; transformerConfig: unknown } | null | undefined;
}

/** Whether a callback of `setTimeout` is the timeout of a test or hook. */
export const isCircusTimeout = (source: string): boolean => source.includes("_makeTimeoutMessage");

/** Where early and late releases of Jest 29 have `buildArgv`. Jest 30 has it in its main module. */
const commandModules = ["build/cli/index.js", "build/run.js"];

export function jestInternals({ dir }: Installed): JestInternals {
  const requireIn = (name: string, by: NodeJS.Require): NodeJS.Require =>
    createRequire(by.resolve(`${name}/package.json`));
  const inCli = requireIn("jest-cli", createRequire(join(dir, "package.json")));
  const inCore = requireIn("@jest/core", inCli);
  const inConfig = requireIn("jest-config", inCore);
  const inRunner = requireIn("jest-runner", inConfig);

  const cliDir = dirname(inCli.resolve("./package.json"));
  const commandModule = commandModules.map((file) => join(cliDir, file)).find(existsSync) ?? cliDir;

  function scheduleOf(first: TestRunner, runTests: TestRunner["runTests"]): Schedule["runFile"] {
    // The first one reports to Jest's scheduler, which would keep every result.
    const runner: TestRunner = Reflect.construct(first.constructor, [first._globalConfig, {}]);
    let outcome: Awaited<ReturnType<Schedule["runFile"]>>;
    runner.on("test-file-success", ([, result]) => (outcome = { result }));
    runner.on("test-file-failure", ([, error]) => (outcome = { error }));
    return async (file) => {
      await runTests.call(runner, [file], { isInterrupted: () => false }, { serial: true });
      return outcome;
    };
  }

  return {
    async schedule(args, adjust) {
      process.env.NODE_ENV ??= "test";
      process.argv.splice(1, Infinity, join(dir, "bin", "jest.js"), ...args);
      const argv = await inCli(commandModule).buildArgv(args);
      let configs: Configs;
      intercept(inCore("jest-config"), "readConfigs", async (proceed, given) => {
        return (configs = await adjust((await proceed(given)) as Configs));
      });
      const { prototype } = inConfig("jest-runner").default as { prototype: TestRunner };
      const { runTests } = prototype;

      return new Promise((resolve, reject) => {
        intercept(prototype, "runTests", (_, given, self) => {
          const [files, , { serial }] = given as Parameters<TestRunner["runTests"]>;
          resolve({ configs, files, inBand: serial, runFile: scheduleOf(self as TestRunner, runTests) });
          return new Promise(() => {});
        });
        inCli("@jest/core")
          .runCLI(argv, argv.projects?.length ? argv.projects : [process.cwd()])
          .then(() => reject(new Error("Jest ran none of the tests")), reject);
      });
    },

    ownRunner: inConfig.resolve("jest-runner"),

    foreignRunner({ runner, testRunner, runtime }) {
      const isIn = (name: string, path: string): boolean =>
        path.startsWith(join(dirname(inConfig.resolve(`${name}/package.json`)), "/"));
      if (!isIn("jest-runner", runner)) return `the config has a runner of its own, ${runner}`;
      if (process.env.JEST_JASMINE === "1")
        return "the tests run on jest-jasmine2, since JEST_JASMINE is set";
      if (!isIn("jest-circus", testRunner)) return `the tests run on ${testRunner}, not on jest-circus`;
      return runtime && `the config has a runtime of its own, ${runtime}`;
    },

    onEnvironment(watch) {
      intercept(inRunner("jest-runtime"), "default", (proceed, args) => {
        rememberResolutions(args[2] as Resolver);
        const runtime = proceed(
          args[4] instanceof Map ? args.with(4, new FileTexts(args[4])) : args,
        ) as Runtime;
        evaluatePlainModules(runtime, args as RuntimeParts);
        const { loadCircus } = watch(args[1] as Environment);
        intercept(runtime, "requireInternalModule", (load, given) =>
          given[1] === undefined && String(given[0]).endsWith("jestAdapterInit.js")
            ? loadCircus(() => load(given))
            : load(given),
        );
        return runtime;
      });
    },

    async onTransform({ configs }, around) {
      const sample = await inRunner("@jest/transform").createScriptTransformer({
        ...configs[0],
        transform: [],
      });
      if (!(sample._cache?.transformedFiles instanceof Map) || !sample._getTransformer)
        throw new Error("its script transformer has another shape");
      for (const name of ["transform", "transformAsync"]) {
        intercept(Object.getPrototypeOf(sample), name, (proceed, args, self) => {
          (self as ScriptTransformer)._cache.transformedFiles.clear();
          return proceed(args);
        });
      }
      rememberUntransformed(Object.getPrototypeOf(sample));
      const { transformSource } = sample;
      for (const name of ["transformSource", "transformSourceAsync"]) {
        intercept(Object.getPrototypeOf(sample), name, (proceed, args, self) => {
          const [path, text, options] = args as [string, string, TransformJob["options"]];
          const owner = self as ScriptTransformer;
          const { _config: config, _cacheFS: cacheFS, _cache: cache } = owner;
          return around({
            path,
            text,
            project: configs.indexOf(config),
            options,
            isAsync: name.endsWith("Async"),
            proceed: () => proceed(args) as Transformed,
            proceedNow: () => transformSource.apply(self, args),
            transformer() {
              const found = owner._getTransformer(path);
              if (!found) return undefined;
              const { transformer: instance, transformerConfig } = found;
              const { configString } = cache;
              return { instance, options: { ...options, config, configString, cacheFS, transformerConfig } };
            },
          });
        });
      }
    },
  };
}
