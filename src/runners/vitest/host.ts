import { readFileSync } from "node:fs";
import { join, sep } from "node:path";
import picomatch from "picomatch";
import type { UserConsoleLog } from "vitest";
import type { TestSpecification, Vitest } from "vitest/node";
import type { Unit } from "../../runtime/core/protocol.ts";
import { compareText, groupBy } from "../../util/collections.ts";
import { pathFrom } from "../../util/paths.ts";
import { type Installed, warmFramework } from "../host/framework.ts";
import { openNamed, Refusal, refuseUnlessSomeWarm } from "../host/refusal.ts";
import type { Framework, Start } from "../host/serve.ts";
import { openTestProcesses } from "../host/test-processes.ts";
import { vitestPackage } from "./descriptor.ts";
import { hostInternals } from "./host-internals.ts";
import { ownEnvironments, type SetUp } from "./link.ts";
import { type Loaded, loadVitest } from "./load.ts";
import { lastWordIn, refuseBundledSources, refuseForWholeRun, sharingOf, swapReasonOf } from "./obstacles.ts";
import { watchPlugins } from "./plugins.ts";
import { poolLauncher } from "./pool-processes.ts";
import { projectsOf, projectsOfVitest2, type TestFile } from "./projects.ts";
import { openRemoteRuns } from "./remote/host.ts";
import { remoteKindOf } from "./remote/kinds.ts";
import { vitestResolver } from "./resolver.ts";
import { writeRunnerEntry } from "./runner-entry.ts";

/** Test files can come from one idle process when their project, and the comments and globs that set their environment, are the same. */
function kindOf({ project, path }: TestFile): string {
  const comments = readFileSync(path, "utf8").match(/@((vitest|jest)-environment|module-tag)\b.*/g) ?? [];
  const { environmentMatchGlobs = [] } = project.config as { environmentMatchGlobs?: [string, string][] };
  const byGlob = environmentMatchGlobs.findIndex(([glob]) => picomatch.isMatch(path, glob));
  return [project.name, byGlob, ...comments].join("\n");
}

interface VitestUnit extends Unit {
  kind: string;
  files: [TestFile, ...TestFile[]];
}

/**
 * Files that a plain run may give one process are one unit, since each meets what the earlier ones have left.
 * Where any of them may also be the first in its process, it is a unit by itself too, which kills sooner.
 */
function unitsOf(files: TestFile[], root: string): VitestUnit[] {
  const sharing = ({ project }: TestFile): ReturnType<typeof sharingOf> =>
    swapReasonOf(project) ? "none" : sharingOf(project.config);
  const joined = groupBy(
    files.filter((file) => sharing(file) !== "none"),
    kindOf,
  );
  const alone = files.filter((file) => sharing(file) !== "all").map((file): VitestUnit["files"] => [file]);
  const together = [...joined.values()].filter((own) => own.length > 1 || sharing(own[0]) === "all");
  function idOf(own: VitestUnit["files"]): string {
    const [{ project, path }] = own;
    const notes = [project.name, own.length > 1 && "and the files that share its process"].filter(Boolean);
    return pathFrom(root, path) + (notes.length > 0 ? ` (${notes.join(", ")})` : "");
  }
  const wholes = new Map(together.flatMap((own) => own.map((file) => [file, idOf(own)])));
  return [...alone, ...together].map((own) => {
    const [id, hasManyFiles] = [idOf(own), own.length > 1];
    // The idle process of such a unit was started for its files, and can run no others.
    const kind = hasManyFiles ? id : kindOf(own[0]);
    const partOf = wholes.get(own[0]) === id ? undefined : wholes.get(own[0]);
    return { id, files: own, hasManyFiles, partOf, kind, needsSwap: swapReasonOf(own[0].project) };
  });
}

/** A test process loads these before its test file, so before it forks. */
function hasPreloads({ config }: TestFile["project"]): boolean {
  return (
    config.snapshotSerializers?.length > 0 ||
    typeof config.diff === "string" ||
    !!config.snapshotEnvironment ||
    !ownEnvironments.includes(config.environment)
  );
}

/** Puts one reporter in place of the config's. It gives `onConsoleLog` its say, and tells of tests outside Node. */
function silenceReporters(vitest: Vitest, onTestCaseResult: () => void): void {
  const { config, state } = vitest;
  function onUserConsoleLog({ content, type, taskId }: UserConsoleLog): void {
    const task = taskId === undefined ? undefined : state.idMap.get(taskId);
    config.onConsoleLog?.(content, type, task && state.getReportedEntity?.(task));
  }
  Object.assign(vitest, { reporters: [{ onUserConsoleLog, onTestCaseResult }] });
}

const specifications = (files: TestFile[]): TestSpecification[] =>
  files.map((file) => file.specification() as TestSpecification);

export function openVitest(start: Start): Promise<Framework> {
  const installed = warmFramework(vitestPackage);
  return openNamed(installed.title, async () =>
    hostVitest(start, installed, await loadVitest(start, installed)),
  );
}

export async function hostVitest(
  start: Start,
  installed: Installed,
  { vitest, filter }: Loaded,
): Promise<Framework> {
  refuseForWholeRun(vitest);
  const lastWord = lastWordIn(vitest);
  silenceReporters(vitest, start.onProgress);
  const projects = installed.major === 2 ? projectsOfVitest2(vitest) : projectsOf(vitest);
  const files = (await projects.findFiles(filter)).filter(
    ({ path }) => start.suite.testFiles?.includes(pathFrom(start.root, path)) ?? true,
  );
  const found = unitsOf(
    files.toSorted((a, b) => compareText(a.path, b.path)),
    start.root,
  );
  refuseUnlessSomeWarm(found);

  const resolvers = new Map(projects.all.map((project) => [project.config, vitestResolver(project)]));
  const internals = hostInternals(vitest, projects, installed);
  const launch = poolLauncher(start, internals.startProcess);
  const processes = openTestProcesses(start);
  const warmFiles = [...new Set(found.flatMap((unit) => (unit.needsSwap ? [] : unit.files)))];
  const hasSetUp = projects.all.some(({ config }) => config.globalSetup?.length > 0);
  const hasEnvironment = projects.all.some(({ config }) => !ownEnvironments.includes(config.environment));
  const order =
    hasSetUp || hasEnvironment
      ? await start.awaitSetUp(() => processes.close().then(internals.tearDown))
      : undefined;
  const remoteFiles = warmFiles.filter(({ project }) => remoteKindOf(project));
  const provided = await internals.prepare(warmFiles, writeRunnerEntry(start.ownTmp, installed), order);
  const remote =
    remoteFiles.length > 0 ? await openRemoteRuns(vitest, specifications(remoteFiles), start) : undefined;
  refuseBundledSources(
    [...projects.all, ...specifications(remoteFiles).flatMap(({ project }) => project.browser ?? [])].map(
      ({ vite }) => vite,
    ),
    start.root,
  );
  const pathOf = (file: string): string => join(start.root, file).replaceAll(sep, "/");
  const kinds = new Map(files.map((file) => [file, kindOf(file)]));
  const units = new Map(found.map((unit) => [unit.id, unit]));
  const { byOwn, byPackage } = watchPlugins(projects.all);
  const preloads = projects.all.some(hasPreloads);

  function invalidate(changed: string[]): void {
    for (const file of changed) projects.invalidate(pathOf(file));
  }

  return {
    units: found.map(({ files: _files, ...unit }) => unit),
    provided,
    servers: remote?.servers,
    plainMayFail: !!lastWord || hasSetUp,
    lastWord,
    entries: () =>
      found.flatMap(({ id, files: own }) =>
        own.flatMap(({ path, project }) => {
          const resolver = resolvers.get(project.config);
          return resolver ? { id, path, resolver } : [];
        }),
      ),
    configFiles: internals.configFiles,
    saved(saved) {
      const paths = saved.map(pathOf);
      // With `includeSource`, the text of a source decides whether it is a test file.
      const hasTestsInSources = projects.all.some(({ config }) => config.includeSource?.length);
      const isTestFile = (path: string): boolean => files.some((file) => file.path === path);
      const holdsTests = (path: string): boolean => readFileSync(path, "utf8").includes("import.meta.vitest");
      if (hasTestsInSources && paths.some((path) => holdsTests(path) !== isTestFile(path))) return false;
      // The search for related test files compiles modules before any run has named these as changed.
      invalidate(saved);
      return files.every((file) => !paths.includes(file.path) || kindOf(file) === kinds.get(file));
    },
    async run(request) {
      const unit = units.get(request.unit);
      if (!unit || unit.needsSwap)
        throw new Refusal(unit?.needsSwap ?? `Vitest no longer finds ${request.unit}`);
      invalidate(request.changed);
      if (preloads && request.changed.length > 0) await processes.close();
      if (remote && remoteKindOf(unit.files[0].project)) {
        // The pool does one thing at a time.
        await processes.close().then(launch.ended);
        return remote.run(specifications(unit.files), request);
      }
      const setUp: SetUp = {
        path: unit.hasManyFiles ? undefined : unit.files[0].path,
        ignoreUnhandledErrors: vitest.config.dangerouslyIgnoreUnhandledErrors,
        reportsLogs: vitest.config.onConsoleLog !== undefined,
      };
      const step = await processes.run(request, setUp, {
        kind: unit.kind,
        launch: () => launch.start(unit.files),
      });
      const { recording, inputs = [] } = "done" in step && "failures" in step.done ? step.done : {};
      recording?.textFiles.push(...inputs.filter((file) => byOwn.has(pathOf(file))));
      if (recording) recording.rewrittenFiles = inputs.filter((file) => byPackage.has(pathOf(file)));
      return step;
    },
    resume(order) {
      invalidate(order.changed);
      return remote?.resume(order) ?? processes.resume(order);
    },
  };
}
