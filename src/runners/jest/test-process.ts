// Runs a test file as a worker of Jest's would, and fails the run for whatever would make Jest's command fail.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { WORKER_ID } from "../../model/service.ts";
import { type Channel, openChannel } from "../../runtime/core/channel.ts";
import { intercept } from "../../runtime/core/intercept.ts";
import { createHarness } from "../../runtime/harness.ts";
import type { Run } from "../../runtime/run.ts";
import { spareAccessTimes } from "../../runtime/trace/io.ts";
import { orElse } from "../../util/disk.ts";
import { isInPackage } from "../host/specifiers.ts";
import { describeError, followCircus } from "./circus.ts";
import { jestPackages } from "./internals.ts";
import {
  type Compiled,
  type Loaded,
  ownFiles,
  type Question,
  type SetUp,
  type Shared,
  type SyncQuestion,
} from "./link.ts";
import { createPrecompiler } from "./precompile.ts";
import type { Environment, FileResult } from "./types.ts";

const { dir, globalConfig, projects, inBand } = JSON.parse(
  readFileSync(process.argv[2] ?? "", "utf8"),
) as Shared;
const { inConfig, inRunner } = jestPackages(dir);

function failureOf({
  testResults,
  testExecError,
  numFailingTests,
  snapshot,
}: FileResult): string | undefined {
  if (testExecError) return describeError(testExecError.stack);
  if (testResults.length === 0) return "Your test suite must contain at least one test.";
  if (numFailingTests > 0) return undefined;
  if (snapshot.unmatched > 0) return "A snapshot did not match.";
  return snapshot.unchecked > 0 ? "A snapshot is obsolete." : undefined;
}

async function contextOf({ config, moduleMap }: Shared["projects"][number]): Promise<object | undefined> {
  if (!moduleMap) return undefined;
  await inRunner("jest-resolve").preloadResolver?.(config.resolver);
  const map = inRunner("jest-haste-map").default.getStatic(config).getModuleMapFromJSON(moduleMap);
  return { config, resolver: inRunner("jest-runtime").default.createResolver(config, map) };
}

/** `prototype` is that of Jest's script transformer. */
function compileElsewhere(prototype: object, channel: Channel, run: Run, project: number): void {
  function compile([path, text, options]: unknown[], isAsync: boolean): Compiled {
    channel.send({ ask: { project, path, text, options, isAsync } as Question });
    const answer = channel.receive<Compiled | { error: string }>();
    if ("error" in answer) throw new Error(answer.error);
    for (const other of [String(path), ...(answer.imports ?? [])]) run.loaded(other);
    for (const other of answer.inlined ?? []) run.inlined(other);
    if (answer.isReadAsText) run.readAsText(String(path));
    if (answer.isRewritten) run.rewritten(String(path));
    if (answer.isChecked) run.typeChecked(String(path));
    return answer;
  }
  intercept(prototype, "loadTransformers", async () => {});
  if ("canTransformSync" in prototype)
    intercept(prototype, "canTransformSync", (_, [path]) => {
      channel.send({ ask: { project, canTransformSync: String(path) } satisfies SyncQuestion });
      return channel.receive<boolean>();
    });
  intercept(prototype, "transformSource", (_, args) => compile(args, false));
  intercept(prototype, "transformSourceAsync", async (_, args) => compile(args, true));
}

function watchRuntime(run: Run, path: string): void {
  intercept(inRunner("jest-runtime"), "default", (proceed, args) => {
    const environment = args[1] as Environment;
    const realm = environment.global;
    run.useRealm(realm, environment.getVmContext() ?? undefined);
    followCircus(environment, path, run);
    // Jest reads a module into this map, just before it has that compiled.
    const texts = args[4] as Map<string, string>;
    if (texts instanceof Map)
      for (const name of ["has", "get"])
        intercept(texts, name, (look, given) => (run.beforeLoading(String(given[0])), look(given)));
    return proceed(args);
  });
}

async function runFile(run: Run, path: string, context: unknown): Promise<void> {
  const runner = new (inConfig("jest-runner").default)(globalConfig, {});
  let failure: string | undefined = "Jest did not run the file.";
  runner.on("test-file-success", ([, result]: [unknown, FileResult]) => void (failure = failureOf(result)));
  runner.on("test-file-failure", ([, error]: unknown[]) => void (failure = describeError(error)));
  const running = runner.runTests([{ path, context }], { isInterrupted: () => false }, { serial: true });
  // Jest has just set it to 1.
  process.env.JEST_WORKER_ID = process.env[WORKER_ID];
  await running;
  if (failure !== undefined) run.fail(failure);
}

async function main(channel: Channel): Promise<void> {
  process.argv.splice(1, Infinity, join(dir, "bin", "jest.js"));
  spareAccessTimes(channel.root, inRunner("graceful-fs"));
  const contexts = await Promise.all(projects.map(contextOf));
  const transformer = await inRunner("@jest/transform").createScriptTransformer({
    ...projects[0]?.config,
    transform: [],
  });
  inConfig("jest-runner");
  const precompiler = createPrecompiler();
  const { run, setUp } = createHarness(channel, ownFiles).takeJob<SetUp>(({ environment, expected }) => {
    if (isInPackage(environment)) orElse(() => inRunner(environment), undefined);
    precompiler.prepare(expected);
  });
  const loadedSince = precompiler.watch();
  intercept(run, "beforeTests", (proceed, args) => {
    if (run.isUnmutated()) {
      const { modules, scripts } = loadedSince();
      // An environment of the project's own may set a package up before it loads that.
      channel.send({
        ask: { modules: isInPackage(setUp.environment) ? modules : [], scripts } satisfies Loaded,
      });
      channel.receive();
    }
    return proceed(args);
  });

  let isOver = false;
  // In band, the code is the command's own. A worker that exits fails its file whatever the code.
  run.onExit((code, error) => {
    if (error !== undefined) run.fail(describeError(error));
    else if (isOver && code !== 0)
      run.fail("Jest would exit with an error: code logged, loaded a module or set the exit code too late.");
    else if (!inBand || code !== 0) run.fail(`process.exit was called with ${code}.`);
  });
  compileElsewhere(Object.getPrototypeOf(transformer), channel, run, setUp.project);
  watchRuntime(run, setUp.path);
  const release = run.holdProcess();
  await runFile(run, setUp.path, contexts[setUp.project]);
  if (!inBand || globalConfig.forceExit) return run.endSoon();
  // Jest does not exit until the tests' timers and servers have ended, and what those throw or log fails the command.
  isOver = true;
  release();
  run.linger();
}

const channel = openChannel();
if (!channel) throw new Error("This script is started by mutest's worker for Jest.");
await main(channel);
