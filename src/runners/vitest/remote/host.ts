// Runs test files in a browser or in workerd, through the project's own pool. Vite and the browser stay.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { fileURLToPath } from "node:url";
import type { TestProject, TestSpecification, Vite, Vitest } from "vitest/node";
import { callerFiles, intercept } from "../../../runtime/core/intercept.ts";
import {
  emptyReply,
  type Point,
  type Resume,
  type RunReply,
  type RunRequest,
  type Step,
} from "../../../runtime/core/protocol.ts";
import { isOutsideFile } from "../../../runtime/core/stack.ts";
import { probeGlobal } from "../../../runtime/probes/names.ts";
import type { RemoteOrder } from "../../../runtime/remote/probes.ts";
import { observeIo, projectPath } from "../../../runtime/trace/io.ts";
import { memoize } from "../../../util/collections.ts";
import { withTmp } from "../../host/own-tmp.ts";
import { causesOf } from "../../host/refusal.ts";
import type { Start } from "../../host/serve.ts";
import { isInPackage } from "../../host/specifiers.ts";
import { cleanPages } from "./pages.ts";
import { readFiles } from "./reply.ts";
import { KEY } from "./set-up.ts";

/** A module that runs where the probes are missing, as in a web worker, must not pass for one that never runs. */
const failsUnheard = `if(typeof ${probeGlobal}!="object")throw new Error("mutest cannot hear this module");`;

/** What Vite reads goes through its transforms. Any other reader gets the text. */
const isVitesRead = (): boolean =>
  /\/node_modules\/vite(st)?\//.test(callerFiles().find(isOutsideFile) ?? "");

/** When this process is held up for so long, so may the tests have been. */
const STALL_NS = 1e9;

const STORAGE = "the browser's storage";

export interface RemoteRuns {
  /** `host:port` of the servers that only serve the tests' code. */
  servers: string[];
  run(files: TestSpecification[], request: RunRequest): Promise<Step>;
  /** Undefined unless the latest run was one of these, and is paused. */
  resume(order: Resume): Promise<Step> | undefined;
}

function writeEntry(folder: string): string {
  const path = join(folder, "mutest-set-up.mjs").replaceAll("\\", "/");
  const setUp = fileURLToPath(new URL("set-up.js", import.meta.url)).replaceAll("\\", "/");
  writeFileSync(
    path,
    `import * as vitest from "vitest";\nimport { setUp } from ${JSON.stringify(setUp)};\nsetUp(vitest);`,
  );
  return path;
}

const environmentsOf = ({ browser, vite }: TestProject): Vite.DevEnvironment[] =>
  Object.values((browser ?? { vite }).vite.environments);

async function prepare(projects: TestProject[], { ownTmp }: Start): Promise<string[]> {
  const entry = writeEntry(ownTmp);
  for (const project of projects) {
    project.config.setupFiles = [entry, ...project.config.setupFiles];
    project.config.maxWorkers = 1;
    project.config.browser.screenshotFailures = false;
    if (project.config.browser.enabled) await Reflect.get(project, "_initBrowserServer")();
    project.browser?.vite.config.server.fs.allow.push(
      ownTmp,
      fileURLToPath(new URL("../../..", import.meta.url)),
    );
  }
  for (const { pluginContainer } of new Set(projects.flatMap(environmentsOf))) {
    intercept(pluginContainer, "transform", async (proceed, args) => {
      const result = (await proceed(args)) as { code: string };
      const hasProbes = result.code.includes(`${probeGlobal}.`) && !isInPackage(String(args[1]));
      return hasProbes ? { ...result, code: result.code.replace(/^(#!.*\n)?/, `$&${failsUnheard}`) } : result;
    });
  }
  const urls = projects.flatMap(({ browser }) => browser?.vite.resolvedUrls?.local ?? []);
  return urls.map((url) => `127.0.0.1:${new URL(url).port}`);
}

export async function openRemoteRuns(
  vitest: Vitest,
  all: TestSpecification[],
  start: Start,
): Promise<RemoteRuns> {
  const { root, ownTmp } = start;
  const projects = [...new Set(all.map(({ project }) => project))];
  const testFiles = new Set(all.map(({ moduleId }) => moduleId));
  const pagesOf = memoize(cleanPages);
  let paused: { files: TestSpecification[]; request: RunRequest; points: Point[] } | undefined;

  /** Vite does not tell one run's modules from another's, so these are all but the other test files. */
  function modulesOf(files: TestSpecification[]): { file: string; isText: boolean }[] {
    const isOwn = (path: string): boolean =>
      !testFiles.has(path) || files.some((each) => each.moduleId === path);
    return environmentsOf(files[0]!.project)
      .flatMap(({ moduleGraph }) => [...moduleGraph.idToModuleMap.values()])
      .flatMap(({ id, file: path }) => {
        const file = path && isOwn(path) && projectPath(root, path);
        return file ? { file, isText: /[?&]raw\b/.test(id ?? "") } : [];
      });
  }

  async function runFiles(files: TestSpecification[], request: RunRequest): Promise<RunReply> {
    const { switchOn, edited, limits, record, ignore, countsAll } = request;
    const project = files[0]!.project;
    const order: RemoteOrder = {
      switchOn,
      loops: limits?.loops,
      probes: record ? [0, 2 ** 31] : (edited?.probes ?? [0, 0]),
    };
    project.provide(KEY as never, order as never);
    project.config.bail = Number(!!limits && !countsAll && !request.runsToEnd && ignore.length === 0);
    const read = new Map<string, boolean>();
    const stopObserving = observeIo(start, {
      read: (file, content) => read.set(file, read.get(file) || (content && !isVitesRead())),
      wrote() {},
      started() {},
    });
    if (project.browser) await Reflect.get(project, "_initBrowserProvider")();
    const endPage = project.browser && pagesOf(project);
    start.onProgress();
    const stalls = monitorEventLoopDelay({ resolution: 100 });
    stalls.enable();
    const { unhandledErrors } = await withTmp(ownTmp, () => vitest.runTestSpecifications(files));
    stalls.disable();
    const stored = await endPage?.();
    stopObserving();

    const tasks = vitest.state
      .getFiles(files.map(({ moduleId }) => moduleId))
      .filter(({ projectName = "" }) => projectName === project.name);
    const { recording, isEndless, isComplete, ...told } = readFiles(tasks, root, request);
    if (stalls.max > STALL_NS) for (const failure of told.failures) failure.raced = true;
    if (!vitest.config.dangerouslyIgnoreUnhandledErrors)
      told.failures.push(...unhandledErrors.map((error) => ({ message: causesOf(error).join(": ") })));
    for (const { file, isText } of modulesOf(files)) read.set(file, read.get(file) || isText);
    recording.textFiles = [...read].flatMap(([file, isText]) => (isText ? file : []));
    const isRead = !!switchOn && (read.get(switchOn.file) || recording.textProbes.includes(switchOn.probe));
    const isOutdated = edited && [recording, ...recording.tests].some(({ probes }) => probes.length > 0);
    return {
      ...told,
      ...(isEndless && { failures: [], endless: "A loop did not end." }),
      needs: isRead ? "text" : undefined,
      doubt: isOutdated
        ? `The tests ran a copy of ${edited.file} that was made before the mutant.`
        : undefined,
      recording: record && recording,
      inputs: isComplete || told.failures.length > 0 ? [...read.keys()] : undefined,
      files: endPage && { left: stored ? { [STORAGE]: stored } : {}, touched: [STORAGE] },
      skippedMs: 0,
      metOutside: true,
      mayHaveWritten: true,
      written: [],
    };
  }

  /** Nothing here can fork, which the run says at each point before it begins. */
  async function nextStep(isNeeded = true): Promise<Step> {
    const { files, request, points } = paused!;
    const point = points.shift();
    if (point !== undefined) return { pause: { point, isQuiet: false, passed: [], mayHaveWritten: false } };
    paused = undefined;
    return { done: isNeeded ? await runFiles(files, request) : emptyReply() };
  }

  return {
    servers: await prepare(projects, start),
    run(files, request) {
      paused = { files, request, points: [...(request.pauseAt ?? [])] };
      return nextStep();
    },
    resume(order) {
      if (!paused) return undefined;
      if ("abandon" in order) paused.points = [];
      return nextStep(!("abandon" in order) && !("finish" in order && order.finish?.length === 0));
    },
  };
}
