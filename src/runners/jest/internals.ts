// What the runner uses of Jest 29 and 30 beyond their public API. A missing piece is an error, which leads to swap.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { intercept } from "../../runtime/core/intercept.ts";
import type { Installed } from "../host/framework.ts";
import type { Configs, ProjectConfig, TestFile } from "./types.ts";

export interface Schedule {
  configs: Configs;
  files: TestFile[];
  /** Whether a plain run has the tests in Jest's main process, whose exit code they can then change. */
  inBand: boolean;
}

export interface JestInternals {
  /** Runs Jest's command up to where it would start the first test file, which is after the global set-up. */
  schedule(args: string[], adjust: (configs: Configs) => Promise<Configs>): Promise<Schedule>;
  /** Lets that command go on as if all files had run, which brings it to the global teardown. */
  finish(): Promise<unknown>;
  /** The path of Jest's own runner, as a config names it. */
  ownRunner: string;
  /** Why the tests of a project are not run by Jest's own runners. */
  foreignRunner(config: ProjectConfig): string | undefined;
  /** The project's transformers, as a test file would have them. */
  transformerFor(config: ProjectConfig): Promise<Transformer>;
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

export type Transformer = Record<
  "transformSource" | "transformSourceAsync",
  (path: string, text: string, options: object) => Transformed | Promise<Transformed>
> & {
  /** Only late releases of Jest 30 have it. */
  canTransformSync(path: string): boolean;
};

interface TestRunner {
  runTests(files: TestFile[], watcher: object, options: { serial: boolean }): Promise<void>;
}

interface ScriptTransformer {
  _config: ProjectConfig;
  _cacheFS: Map<string, string>;
  _cache: { configString: string; transformedFiles: Map<string, unknown> };
  _getTransformer(path: string): { transformer: object; transformerConfig: unknown } | null | undefined;
}

/** Where early and late releases of Jest 29 have `buildArgv`. Jest 30 has it in its main module. */
const commandModules = ["build/cli/index.js", "build/run.js"];

const requireIn = (name: string, by: NodeJS.Require): NodeJS.Require =>
  createRequire(by.resolve(`${name}/package.json`));

/** The `require` of each of these packages of the Jest in `dir`. */
export function jestPackages(
  dir: string,
): Record<"inCli" | "inCore" | "inConfig" | "inRunner", NodeJS.Require> {
  const inCli = requireIn("jest-cli", createRequire(join(dir, "package.json")));
  const inCore = requireIn("@jest/core", inCli);
  const inConfig = requireIn("jest-config", inCore);
  return { inCli, inCore, inConfig, inRunner: requireIn("jest-runner", inConfig) };
}

export function jestInternals({ dir }: Installed): JestInternals {
  const { inCli, inCore, inConfig, inRunner } = jestPackages(dir);
  const cliDir = dirname(inCli.resolve("./package.json"));
  const commandModule = commandModules.map((file) => join(cliDir, file)).find(existsSync) ?? cliDir;

  let release: () => void;
  const released = new Promise<void>((done) => (release = done));
  let command: Promise<unknown> | undefined;

  return {
    finish: async () => (release(), command),

    async schedule(args, adjust) {
      process.env.NODE_ENV ??= "test";
      process.argv.splice(1, Infinity, join(dir, "bin", "jest.js"), ...args);
      const argv = await inCli(commandModule).buildArgv(args);
      let configs: Configs;
      intercept(inCore("jest-config"), "readConfigs", async (proceed, given) => {
        return (configs = await adjust((await proceed(given)) as Configs));
      });
      // Processes that read every source for Jest's map would pass for those of a global set-up.
      intercept(inCore("jest-runtime").default, "createHasteMap", (proceed, [config, options]) =>
        proceed([config, { ...(options as object), maxWorkers: 1 }]),
      );
      const { prototype } = inConfig("jest-runner").default as { prototype: TestRunner };

      return new Promise((resolve, reject) => {
        intercept(prototype, "runTests", (_, given) => {
          const [files, , { serial }] = given as Parameters<TestRunner["runTests"]>;
          resolve({ configs, files, inBand: serial });
          return released;
        });
        // Jest runs no teardown after a set-up that has failed.
        const running: Promise<unknown> = inCli("@jest/core").runCLI(
          argv,
          argv.projects?.length ? argv.projects : [process.cwd()],
        );
        running.then(
          () => reject(new Error("Jest ran none of the tests")),
          (error: unknown) => ((command = undefined), reject(error)),
        );
        command = running;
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

    transformerFor: (config) => inRunner("@jest/transform").createScriptTransformer(config),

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
      const { transformSource } = sample;
      for (const name of ["transformSource", "transformSourceAsync"]) {
        intercept(Object.getPrototypeOf(sample), name, (proceed, args, self) => {
          const [path, text, options] = args as [string, string, TransformJob["options"]];
          const owner = self as ScriptTransformer;
          const { _config: config, _cacheFS: cacheFS, _cache: cache } = owner;
          cacheFS.clear();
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
