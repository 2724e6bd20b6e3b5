import { join } from "node:path";
import { memoize } from "../../../util/collections.ts";
import { pathFrom } from "../../../util/paths.ts";
import { createHarness } from "../../harness.ts";
import type { StartRequest } from "../../protocol.ts";
import type { Framework } from "../../serve.ts";
import { type Installed, warmFramework } from "../framework.ts";
import { openNamed, Refusal, refuseUnlessSomeWarm } from "../refusal.ts";
import { type JestInternals, jestInternals, type Schedule } from "./internals.ts";
import { jestResolver } from "./resolver.ts";
import { fileRunner } from "./run-file.ts";
import { cacheTransforms } from "./transforms.ts";
import type { Configs, TestFile } from "./types.ts";

export const ownFiles =
  /\/node_modules\/(@jest|jest|jest-(circus|cli|config|haste-map|message-util|resolve|runner|runtime|snapshot|util|worker)|ts-jest|babel-jest|source-map-support)\/|\/adapters\/jest\/[\w-]+\.js$/;

/** For each project, why it cannot run warm. */
function obstaclesIn(jest: JestInternals, { configs }: Configs): (string | undefined)[] {
  return configs.map((config) =>
    config.detectLeaks
      ? "the config has Jest look for memory leaks (detectLeaks)"
      : jest.foreignRunner(config),
  );
}

function adjustConfigs(jest: JestInternals, read: Configs, cacheDirectory: string): Configs {
  if (Number(read.globalConfig.testFailureExitCode) === 0)
    throw new Refusal("the config makes Jest exit with 0 on failure (testFailureExitCode)");
  const obstacles = obstaclesIn(jest, read);
  // Jest's own runner is stopped before its first file. Any other would run its files, and not only list them.
  const listedOnly = { runner: jest.ownRunner, globalSetup: undefined };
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

export function openJest(start: StartRequest): Promise<Framework> {
  const installed = warmFramework("jest");
  return openNamed(installed.title, () => open(start, installed));
}

async function open(start: StartRequest, installed: Installed): Promise<Framework> {
  const jest = jestInternals(installed);
  const args = ["--ci", "--coverage=false", "--watchAll=false", ...start.suite.args];
  const transforms = cacheTransforms(start, ownFiles);
  let obstacles: (string | undefined)[] = [];
  const schedule = await jest.schedule(args, async (read) => {
    obstacles = obstaclesIn(jest, read);
    const adjusted = adjustConfigs(jest, read, join(start.ownTmp, "jest"));
    // The global set-up may import sources too.
    await jest.onTransform(adjusted, transforms.transform);
    return adjusted;
  });
  const units = unitsOf(schedule, obstacles, start.root);
  const listed = [...units].map(([id, { needsSwap }]) => ({ id, needsSwap }));
  refuseUnlessSomeWarm(listed);

  const runner = fileRunner(jest, schedule);
  const harness = createHarness({ ...start, ownFiles, giveUp: runner.giveUp });

  const { globalConfig, configs } = schedule.configs;
  const resolverOf = memoize(jestResolver);

  return {
    units: listed,
    plainMayFail: [globalConfig, ...configs].some(({ globalTeardown }) => globalTeardown),
    entries: () =>
      Array.from(units, ([id, { file }]) => ({ id, path: file.path, resolver: resolverOf(file.context) })),
    configFiles: transforms.configFiles,
    saved: (files) => (transforms.saved(files) ? "nothing" : "restarting"),
    async run(request) {
      const { file, needsSwap } = units.get(request.unit) ?? {};
      if (!file || needsSwap) throw new Refusal(needsSwap ?? `Jest no longer finds ${request.unit}`);
      const reply = await harness.run(request, async (run) => {
        transforms.begin(request, run);
        await runner.run(file, run, request.select === undefined);
        await transforms.end(request, run);
      });
      const refusal = transforms.refusal();
      if (refusal) throw refusal;
      return reply;
    },
  };
}
