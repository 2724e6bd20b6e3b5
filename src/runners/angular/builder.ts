// All that this runner uses of the inside of Angular's builder. It runs `ng test` in this process as far as the start of
// Vitest, and keeps the build, which it can then repeat for the files that have changed.

import Module, { createRequire } from "node:module";
import { join } from "node:path";
import type { CliOptions, Vite } from "vitest/node";
import { intercept } from "../../runtime/core/intercept.ts";
import { installedFramework } from "../host/framework.ts";

export interface OutputFile {
  contents?: Uint8Array;
  hash?: string;
}

interface BuildResult {
  files?: Record<string, OutputFile>;
  errors?: { text: string; location?: { file: string } | null }[];
}

interface PluginOptions {
  workspaceRoot: string;
  /** Vitest loads its modules from here, by their paths from the workspace. */
  buildResultFiles: Map<string, OutputFile>;
  testFileToEntryPoint: Map<string, string>;
}

export interface Builder extends PluginOptions {
  /** What it would start Vitest with. */
  vitestArguments: [options: CliOptions, overrides: Vite.UserConfig];
  /** The paths of all that goes into the build. */
  inputs: Set<string>;
  /** Gives the outputs that have changed, or the build's errors. */
  rebuild(paths: string[]): Promise<string[] | { failure: string }>;
}

const describe = ({ errors = [] }: BuildResult): string =>
  errors.map(({ text, location }) => [location?.file, text].filter(Boolean).join(": ")).join("\n");

export async function startBuilder(args: string[]): Promise<Builder> {
  // The instrumented sources have no types. A plain run checks those of the mutants that the tests do not detect.
  process.env.NG_BUILD_TYPE_CHECK = "false";
  const require = createRequire(join(process.cwd(), "package.json"));
  const inner = (path: string): ReturnType<NodeJS.Require> =>
    require(join(installedFramework("@angular/build", process.cwd()).dir, "src", path));
  const watching = inner("tools/esbuild/watcher.js");
  const inputs = new Set<string>();
  const changes: unknown[] = [];
  let results: AsyncGenerator<BuildResult>;
  let first: BuildResult | undefined;
  let plugins: PluginOptions;

  intercept(watching, "createWatcher", () => ({
    [Symbol.asyncIterator]: () => ({ next: async () => ({ value: changes.shift() }) }),
    add: (paths: string | string[]) => [paths].flat().forEach((path) => inputs.add(path)),
    remove() {},
    async close() {},
  }));
  intercept(
    inner("builders/application/index.js"),
    "buildApplicationInternal",
    async function* (proceed, [options, ...rest]) {
      results = proceed([
        { ...(options as object), watch: true, incrementalResults: false, progress: false },
        ...rest,
      ]) as typeof results;
      yield (first = (await results.next()).value);
    },
  );
  intercept(inner("builders/unit-test/runners/vitest/plugins.js"), "createVitestPlugins", (proceed, args) => {
    plugins = args[0] as PluginOptions;
    return proceed(args);
  });
  const started = new Promise<unknown[]>((resolve) => {
    const startVitest = (...given: unknown[]): Promise<never> => new Promise(() => resolve(given.slice(2)));
    intercept(Module, "_load", (proceed, given) => {
      const isBuilders =
        given[0] === "vitest/node" && /[\\/]@angular[\\/]build[\\/]/.test((given[1] as Module).filename);
      return isBuilders ? { ...(proceed(given) as object), startVitest } : proceed(given);
    });
  });
  const cli = require(
    join(installedFramework("@angular/cli", process.cwd()).dir, "lib/cli/index.js"),
  ).default;
  const vitestArguments = await Promise.race([started, cli({ cliArgs: ["test", ...args] })]);
  if (!Array.isArray(vitestArguments))
    throw new Error(
      first?.errors ? `its build failed: ${describe(first)}` : "`ng test` did not start Vitest",
    );

  async function rebuild(paths: string[]): ReturnType<Builder["rebuild"]> {
    changes.push(Object.assign(new watching.ChangedFiles(), { modified: new Set(paths) }));
    const result: BuildResult = (await results.next()).value;
    if (!result.files) return { failure: describe(result) };
    const outputs = plugins.buildResultFiles;
    const changed = Object.entries(result.files).filter(
      ([path, { hash }]) => outputs.get(path)?.hash !== hash,
    );
    outputs.clear();
    for (const [path, file] of Object.entries(result.files)) outputs.set(path, file);
    return changed.map(([path]) => path);
  }

  return { ...plugins!, vitestArguments: vitestArguments as Builder["vitestArguments"], inputs, rebuild };
}
