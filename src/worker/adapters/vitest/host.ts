import { readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { pathToFileURL } from "node:url";
import picomatch from "picomatch";
import type { Vitest } from "vitest/node";
import { pathFrom } from "../../../util/paths.ts";
import type { StartRequest } from "../../protocol.ts";
import type { Framework } from "../../serve.ts";
import { capNewSpace, tuneForShortLivedCode } from "../../v8-settings.ts";
import { type Installed, warmFramework } from "../framework.ts";
import { openNamed, Refusal, refuseUnlessSomeWarm } from "../refusal.ts";
import { hostInternals } from "./host-internals.ts";
import { isolates, refuseForWholeRun, swapReasonOf } from "./obstacles.ts";
import { projectsOf, projectsOfVitest2, type TestFile } from "./projects.ts";
import { vitestResolver } from "./resolver.ts";
import { openTestProcesses } from "./test-processes.ts";

/** Loads the project's own Vitest with its own config, as `vitest run` with the script's arguments would. */
async function loadVitest(
  dir: string,
  { suite, ownTmp }: StartRequest,
): Promise<{ vitest: Vitest; filter: string[] }> {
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
  return { vitest, filter };
}

/** Test files can share a process when their project, and the comments and globs that set their environment, are the same. */
function kindOf({ project, path }: TestFile): string {
  const comments = readFileSync(path, "utf8").match(/@((vitest|jest)-environment|module-tag)\b.*/g) ?? [];
  const { environmentMatchGlobs = [] } = project.config as { environmentMatchGlobs?: [string, string][] };
  const byGlob = environmentMatchGlobs.findIndex(([glob]) => picomatch.isMatch(path, glob));
  return [project.name, byGlob, ...comments].join("\n");
}

/** A test process loads these once, and not again for each test file. */
function hasPreloads({ config }: TestFile["project"]): boolean {
  return (
    config.snapshotSerializers?.length > 0 || typeof config.diff === "string" || !!config.snapshotEnvironment
  );
}

export function openVitest(start: StartRequest): Promise<Framework> {
  const installed = warmFramework("vitest");
  return openNamed(installed.title, () => open(start, installed));
}

async function open(start: StartRequest, installed: Installed): Promise<Framework> {
  tuneForShortLivedCode();
  const { vitest, filter } = await loadVitest(installed.dir, start);
  refuseForWholeRun(vitest);
  const projects = installed.major === 2 ? projectsOfVitest2(vitest) : projectsOf(vitest);
  const found = (await projects.findFiles(filter)).map((file) => {
    const { name } = file.project;
    const id = pathFrom(start.root, file.path) + (name ? ` (${name})` : "");
    return { id, file, kind: kindOf(file), needsSwap: swapReasonOf(file.project) };
  });
  refuseUnlessSomeWarm(found);

  const resolvers = new Map(projects.all.map((project) => [project.config, vitestResolver(project)]));
  const plainMayFail = projects.all.some(({ config }) => !isolates(config) || config.globalSetup?.length > 0);
  const internals = hostInternals(vitest, projects, installed);
  const processes = openTestProcesses(start, installed, internals);
  const warmFiles = found.filter(({ needsSwap }) => !needsSwap).map(({ file }) => file);
  await internals.prepare(warmFiles, processes.runnerFile);
  const pathOf = (file: string): string => join(start.root, file).replaceAll(sep, "/");
  const units = new Map(found.map((unit) => [unit.id, unit]));

  return {
    units: [...units.values()].map(({ id, needsSwap }) => ({ id, needsSwap })),
    plainMayFail,
    entries: () =>
      found.flatMap(({ id, file: { path, project } }) => {
        const resolver = resolvers.get(project.config);
        return resolver ? { id, path, resolver } : [];
      }),
    configFiles: internals.configFiles,
    renew: processes.closeAll,
    saved(files) {
      const paths = files.map(pathOf);
      const tests = found.filter(({ file }) => paths.includes(file.path));
      // With `includeSource`, the text of a source decides whether it is a test file.
      const hasTestsInSources = projects.all.some(({ config }) => config.includeSource?.length);
      const isTestFile = (path: string): boolean => tests.some(({ file }) => file.path === path);
      const holdsTests = (path: string): boolean => readFileSync(path, "utf8").includes("import.meta.vitest");
      if (hasTestsInSources && paths.some((path) => holdsTests(path) !== isTestFile(path)))
        return "restarting";
      for (const unit of tests) unit.kind = kindOf(unit.file);
      internals.saved(paths);
      return projects.all.some(hasPreloads) && !paths.every(isTestFile) ? "renewing" : "nothing";
    },
    async run(request) {
      const unit = units.get(request.unit);
      if (!unit || unit.needsSwap)
        throw new Refusal(unit?.needsSwap ?? `Vitest no longer finds ${request.unit}`);
      capNewSpace(15);
      const changed = request.changed.map(pathOf);
      internals.invalidate(changed, request.mutated && pathOf(request.mutated));
      return processes.run(unit.kind, unit.file, {
        path: unit.file.path,
        request,
        changed,
        ignoreUnhandledErrors: vitest.config.dangerouslyIgnoreUnhandledErrors,
      });
    },
  };
}
