import { join } from "node:path";
import { pathFrom } from "../../../util/paths.ts";
import { createHarness } from "../../harness.ts";
import type { StartRequest } from "../../protocol.ts";
import type { Framework } from "../../serve.ts";
import { type JestInternals, jestInternals, type Schedule } from "./internals.ts";
import { fileRunner } from "./run-file.ts";
import { cacheTransforms } from "./transforms.ts";
import type { Configs, TestFile } from "./types.ts";

export const ownFiles =
  /\/node_modules\/(@jest|jest|jest-(circus|cli|config|haste-map|message-util|resolve|runner|runtime|snapshot|util|worker)|ts-jest|babel-jest|source-map-support)\/|\/adapters\/jest\/[\w-]+\.js$/;

function adjustConfigs(jest: JestInternals, read: Configs, cacheDirectory: string): Configs {
  if (Number(read.globalConfig.testFailureExitCode) === 0)
    throw new Error("the config makes Jest exit with 0 on failure");
  for (const config of read.configs) {
    const reason = config.detectLeaks
      ? "the config has Jest look for memory leaks"
      : jest.foreignRunner(config);
    if (reason) throw new Error(reason);
  }
  return {
    ...read,
    globalConfig: Object.freeze({
      ...read.globalConfig,
      reporters: [],
      notify: false,
      watchman: false,
      detectOpenHandles: false,
    }),
    configs: read.configs.map((config) => Object.freeze({ ...config, cacheDirectory })),
  };
}

/** Several projects may run the same file, and need not have names. */
function unitsOf({ files, configs: { configs } }: Schedule, root: string): Map<string, TestFile> {
  const names = configs.map(({ displayName }) => displayName?.name);
  return new Map(
    files.map((file) => {
      const index = configs.indexOf(file.context.config);
      const name = names[index];
      const isOwn = name !== undefined && names.indexOf(name) === names.lastIndexOf(name);
      const project = configs.length === 1 ? "" : ` (${isOwn ? name : `project ${index + 1}`})`;
      return [pathFrom(root, file.path) + project, file];
    }),
  );
}

export async function openJest(start: StartRequest): Promise<Framework> {
  const jest = jestInternals(process.cwd());
  const args = ["--ci", "--coverage=false", "--watchAll=false", ...start.suite.args];
  const transforms = cacheTransforms(start, ownFiles);
  const schedule = await jest.schedule(args, async (read) => {
    const adjusted = adjustConfigs(jest, read, join(start.ownTmp, "jest"));
    // The global set-up may import sources too.
    await jest.onTransform(adjusted, transforms.transform);
    return adjusted;
  });
  const units = unitsOf(schedule, start.root);

  const runner = fileRunner(jest, schedule);
  const harness = createHarness({ ...start, ownFiles, giveUp: runner.giveUp });

  return {
    units: [...units.keys()].map((id) => ({ id })),
    configFiles: transforms.configFiles,
    async run(request) {
      const file = units.get(request.unit);
      if (!file) throw new Error(`Jest no longer finds ${request.unit}`);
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
