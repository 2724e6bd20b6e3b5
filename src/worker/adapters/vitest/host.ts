import { readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { TestSpecification, Vitest } from "vitest/node";
import { pathFrom } from "../../../util/paths.ts";
import type { StartRequest } from "../../protocol.ts";
import type { Framework } from "../../serve.ts";
import { capNewSpace, tuneForShortLivedCode } from "../../v8-settings.ts";
import { installedFramework } from "../framework.ts";
import { hostInternals } from "./host-internals.ts";
import { openTestProcesses } from "./test-processes.ts";

/** Loads the project's own Vitest with its own config, as `vitest run` with the script's arguments would. */
async function loadVitest(
  dir: string,
  { suite, ownTmp }: StartRequest,
): Promise<[Vitest, TestSpecification[]]> {
  const api = (await import(pathToFileURL(join(dir, "dist/node.js")).href)) as typeof import("vitest/node");
  const { filter, options } = api.parseCLI(["vitest", "run", ...suite.args]);
  Object.assign(process.env, { TEST: "true", VITEST: "true", NODE_ENV: process.env.NODE_ENV ?? "test" });

  const { TMPDIR, TMP, TEMP } = process.env;
  Object.assign(process.env, { TMPDIR: ownTmp, TMP: ownTmp, TEMP: ownTmp });
  const { exclude, ...rest } = options;
  const vitest = await api.createVitest("test", {
    ...rest,
    ...(exclude && { cliExclude: [exclude].flat() }),
    watch: false,
    ui: false,
    api: false,
    reporters: [{}],
    coverage: { enabled: false },
  });
  Object.assign(process.env, { TMPDIR, TMP, TEMP });

  const specifications = await vitest.getRelevantTestSpecifications(filter);
  return [vitest, specifications.filter(({ pool }) => pool !== "typescript")];
}

function refuseUnsupported(vitest: Vitest, specifications: TestSpecification[]): void {
  if (vitest.config.shard) throw new Error("the tests are sharded");
  if (typeof vitest.config.onUnhandledError === "function")
    throw new Error("the config decides which unhandled errors count");
  for (const { pool, project } of specifications) {
    const { runner, experimental } = project.config;
    if (pool === "browser") throw new Error("the tests run in a browser");
    if (!/^(vm)?(forks|threads)$/i.test(pool)) throw new Error(`the config has a pool of its own, ${pool}`);
    if (runner) throw new Error("the config has a test runner of its own");
    if (experimental?.viteModuleRunner === false)
      throw new Error("the config turns Vite's module runner off");
  }
}

/** Test files can share a process when their project, and the comments that set their environment, are the same. */
function kindOf({ project, moduleId }: TestSpecification): string {
  const comments = readFileSync(moduleId, "utf8").match(/@((vitest|jest)-environment|module-tag)\b.*/g) ?? [];
  return [project.name, ...comments].join("\n");
}

export async function openVitest(start: StartRequest): Promise<Framework> {
  tuneForShortLivedCode();
  const installed = installedFramework("vitest", process.cwd());
  const [vitest, specifications] = await loadVitest(installed.dir, start);
  refuseUnsupported(vitest, specifications);
  const internals = hostInternals(vitest, installed);
  const processes = await openTestProcesses(start, installed, internals);
  await internals.prepare(specifications, processes.runnerFile);

  const pathOf = (file: string): string => join(start.root, file).replaceAll(sep, "/");
  const units = new Map(
    specifications.map((specification) => {
      const { name } = specification.project;
      const id = pathFrom(start.root, specification.moduleId) + (name ? ` (${name})` : "");
      return [id, { specification, kind: kindOf(specification) }];
    }),
  );

  return {
    units: [...units.keys()].map((id) => ({ id })),
    configFiles: internals.configFiles,
    renew: processes.closeAll,
    async run(request) {
      const unit = units.get(request.unit);
      if (!unit) throw new Error(`Vitest no longer finds ${request.unit}`);
      capNewSpace(15);
      const changed = request.changed.map(pathOf);
      internals.invalidate(changed, request.mutated && pathOf(request.mutated));
      return processes.run(unit.kind, unit.specification, {
        path: unit.specification.moduleId,
        request,
        changed,
        ignoreUnhandledErrors: vitest.config.dangerouslyIgnoreUnhandledErrors,
      });
    },
  };
}
