import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { SetUpOrder, Step, TypeCheck } from "../../runtime/core/protocol.ts";
import { probeGlobal } from "../../runtime/probes/names.ts";
import { memoize } from "../../util/collections.ts";
import { orElse } from "../../util/disk.ts";
import { pathFrom } from "../../util/paths.ts";
import { type Installed, warmFramework } from "../host/framework.ts";
import { openNamed, Refusal, refuseUnlessSomeWarm } from "../host/refusal.ts";
import { mayFailRun } from "../host/reporters.ts";
import type { Framework, Start } from "../host/serve.ts";
import { isPath } from "../host/specifiers.ts";
import { launchNode, openTestProcesses } from "../host/test-processes.ts";
import { describeError } from "./circus.ts";
import { jestPackage } from "./descriptor.ts";
import { type JestInternals, jestInternals, type Schedule } from "./internals.ts";
import type { Compiled, Loaded, Question, SetUp, Shared, SyncQuestion } from "./link.ts";
import { loadedSoFar } from "./loaded.ts";
import { entryFor, isRewrittenByPlugin } from "./plugins.ts";
import { jestResolver } from "./resolver.ts";
import { cacheTransforms } from "./transforms.ts";
import type { Configs, ProjectConfig, TestFile } from "./types.ts";

/** For each project, why it cannot run warm. */
function obstaclesIn(jest: JestInternals, { configs }: Configs): (string | undefined)[] {
  return configs.map((config) =>
    config.detectLeaks
      ? "the config has Jest look for memory leaks (detectLeaks)"
      : jest.foreignRunner(config),
  );
}

function withHooksOf(order: SetUpOrder, { globalConfig, configs, ...rest }: Configs): Configs {
  const off = {
    ...(!order.setsUp && { globalSetup: undefined }),
    ...(!order.tearsDown && { globalTeardown: undefined }),
  };
  return {
    ...rest,
    globalConfig: Object.freeze({ ...globalConfig, ...off }),
    configs: configs.map((config) => Object.freeze({ ...config, ...off })),
  };
}

const hasHooks = ({ globalConfig, configs }: Configs): boolean =>
  [globalConfig, ...configs].some(({ globalSetup, globalTeardown }) => globalSetup || globalTeardown);

function adjustConfigs(jest: JestInternals, read: Configs, cacheDirectory: string): Configs {
  if (Number(read.globalConfig.testFailureExitCode) === 0)
    throw new Refusal("the config makes Jest exit with 0 on failure (testFailureExitCode)");
  const obstacles = obstaclesIn(jest, read);
  // Jest's own runner is stopped before its first file. Any other would run its files, and not only list them.
  const listedOnly = { runner: jest.ownRunner, globalSetup: undefined, globalTeardown: undefined };
  return {
    ...read,
    globalConfig: Object.freeze({
      ...read.globalConfig,
      reporters: [],
      notify: false,
      watchman: false,
      detectOpenHandles: false,
    }),
    configs: read.configs.map((config, index) =>
      Object.freeze({ ...config, cacheDirectory, ...(obstacles[index] && listedOnly) }),
    ),
  };
}

/** Several projects may run the same file, and need not have names. */
function unitsOf(
  { files, configs: { configs } }: Schedule,
  obstacles: (string | undefined)[],
  root: string,
): Map<string, { file: TestFile; needsSwap?: string }> {
  const names = configs.map(({ displayName }) => displayName?.name);
  return new Map(
    files.map((file) => {
      const index = configs.indexOf(file.context.config);
      const name = names[index];
      const isOwn = name !== undefined && names.indexOf(name) === names.lastIndexOf(name);
      const project = configs.length === 1 ? "" : ` (${isOwn ? name : `project ${index + 1}`})`;
      const where = project && `in the Jest project ${isOwn ? `"${name}"` : index + 1}, `;
      const needsSwap = obstacles[index] && where + obstacles[index];
      return [pathFrom(root, file.path) + project, { file, needsSwap }];
    }),
  );
}

/** Warm runs have no reporters. One of the project's own may fail a run whose tests pass. */
function lastWordIn({ globalConfig: { reporters = [], testResultsProcessor } }: Configs): string | undefined {
  const names = [...reporters.map(([name]) => name), ...(testResultsProcessor ? [testResultsProcessor] : [])];
  const own = names.find(mayFailRun);
  return own && "the Jest config has a reporter that may fail the run";
}

/** One that only passes options to a compiler is not. */
const isOwnTransformer = memoize(
  (path: string) =>
    isPath(path) && !orElse(() => readFileSync(path, "utf8"), "").includes("createTransformer"),
);

/** The environment that a file will most likely ask for. */
function environmentOf({ path, context: { config } }: TestFile): string {
  const name = /@jest-environment\s+([\w-]+)/.exec(readFileSync(path, "utf8"))?.[1];
  return orElse(() => createRequire(path).resolve(`jest-environment-${name}`), config.testEnvironment);
}

/** Writes what every test process needs, as Jest would send it to a worker of its own. */
function share({ configs, files, inBand }: Schedule, { dir }: Installed, path: string): void {
  const projects = configs.configs.map((config) => ({
    config,
    moduleMap: files.find(({ context }) => context.config === config)?.context.moduleMap.toJSON(),
  }));
  const shared: Shared = { dir, globalConfig: configs.globalConfig, projects, inBand };
  writeFileSync(path, JSON.stringify(shared));
}

export function openJest(start: Start): Promise<Framework> {
  const installed = warmFramework(jestPackage);
  return openNamed(installed.title, () => open(start, installed));
}

async function open(start: Start, installed: Installed): Promise<Framework> {
  const jest = jestInternals(installed);
  const args = ["--ci", "--coverage=false", "--watchAll=false", ...start.suite.args];
  const transforms = cacheTransforms(start);
  let lastWord: string | undefined;
  let obstacles: (string | undefined)[] = [];
  const schedule = await jest.schedule(args, async (read) => {
    [obstacles, lastWord] = [obstaclesIn(jest, read), lastWordIn(read)];
    const warm = adjustConfigs(jest, read, join(start.ownTmp, "jest"));
    const adjusted = hasHooks(warm) ? withHooksOf(await start.awaitSetUp(jest.finish), warm) : warm;
    // The global set-up may import sources too.
    await jest.onTransform(adjusted, transforms.transform);
    return adjusted;
  });
  const units = unitsOf(schedule, obstacles, start.root);
  const listed = [...units].map(([id, { needsSwap }]) => ({ id, needsSwap }));
  refuseUnlessSomeWarm(listed);

  const { globalConfig, configs } = schedule.configs;
  const resolverOf = memoize((context: TestFile["context"]) =>
    jestResolver(context, async (path) => (await compileFile(configs.indexOf(context.config), path)).code),
  );
  const transformerOf = memoize((project: number) => jest.transformerFor(configs[project] as ProjectConfig));
  const rewrites = memoize((config: ProjectConfig) =>
    memoize((path: string) => memoize((text: string) => isRewrittenByPlugin(config, path, text))),
  );
  const sharedFile = join(start.ownTmp, "jest.json");
  share(schedule, installed, sharedFile);
  const script = fileURLToPath(new URL("test-process.js", import.meta.url));
  const processes = openTestProcesses(start, (question) =>
    answer(question as Question | SyncQuestion | Loaded),
  );
  const loaded = loadedSoFar();
  let running = "";
  let isRecording = false;
  const source = {
    kind: "",
    launch: () => launchNode(start, [...process.execArgv, script, sharedFile], { staysIdle: true }),
  };

  async function compile({ project, path, text, options, isAsync }: Question): Promise<Compiled> {
    const transformer = await transformerOf(project);
    const compiled = await transformer[isAsync ? "transformSourceAsync" : "transformSource"](
      path,
      text,
      options,
    );
    const config = configs[project] as ProjectConfig;
    const [, name = ""] = entryFor(config, path) ?? [];
    const isRewritten = isRecording && text.includes(probeGlobal) && rewrites(config)(path)(text);
    return { ...compiled, isReadAsText: isOwnTransformer(name), isRewritten };
  }

  const compileFile = (project: number, path: string): ReturnType<typeof compile> =>
    compile({ project, path, text: readFileSync(path, "utf8"), options: {}, isAsync: false });

  async function answer(question: Question | SyncQuestion | Loaded): Promise<unknown> {
    if ("scripts" in question) return (loaded.note(running, question), null);
    if ("canTransformSync" in question)
      return (await transformerOf(question.project)).canTransformSync(question.canTransformSync);
    return compile(question).catch((error: unknown) => ({ error: describeError(error) }));
  }

  function fileOf(unit: string): { file: TestFile; project: number } {
    const { file, needsSwap } = units.get(unit) ?? {};
    if (!file || needsSwap) throw new Refusal(needsSwap ?? `Jest no longer finds ${unit}`);
    return { file, project: configs.indexOf(file.context.config) };
  }

  async function checkTypes({ unit, modules, mutant }: TypeCheck): Promise<string | undefined> {
    const { project } = fileOf(unit);
    try {
      for (const path of modules.map((file) => join(start.root, file))) {
        // Another worker may have run the unit, or the cache may know it.
        if (!transforms.knows(path, project)) await compileFile(project, path);
        await transforms.check(path, project, mutant);
      }
      return undefined;
    } catch (error) {
      return describeError(error);
    }
  }

  function unlessRefused(step: Step): Step {
    const refusal = transforms.refusal();
    if (refusal) throw refusal;
    return step;
  }

  return {
    units: listed,
    plainMayFail: !!lastWord || [globalConfig, ...configs].some(({ globalTeardown }) => globalTeardown),
    lastWord,
    entries: () =>
      Array.from(units, ([id, { file }]) => ({ id, path: file.path, resolver: resolverOf(file.context) })),
    configFiles: transforms.configFiles,
    sources: transforms.sources,
    saved: transforms.saved,
    checkTypes,
    async run(request) {
      const { file, project } = fileOf(request.unit);
      transforms.begin(request.changed, request.edited?.file);
      [running, isRecording] = [request.unit, !!request.record];
      const expected = start.mayFork ? loaded.expectedFor(running) : { modules: [], scripts: {} };
      const setUp: SetUp = { path: file.path, project, environment: environmentOf(file), expected };
      return unlessRefused(await processes.run(request, setUp, source));
    },
    async resume(order) {
      transforms.begin(order.changed, "fork" in order ? order.fork.edited?.file : undefined);
      return unlessRefused(await processes.resume(order));
    },
  };
}
