// The part of a test process that is the same for every framework that runs on Node's own module loader.
import timers from "node:timers";
import { createHarness } from "../../harness.ts";
import type { RunReply, RunRequest } from "../../protocol.ts";
import { endlessWait, type Run } from "../../run-state.ts";
import { type Framework, serve } from "../../serve.ts";
import { type Dependencies, watchDependencies } from "./dependencies.ts";
import { importedUrls } from "./internals.ts";
import { type Life, simulateProcesses } from "./lifetime.ts";
import { ownFiles, type TestProcessRequest } from "./link.ts";
import { watchLoaderHooks } from "./loader-hooks.ts";
import { projectModules } from "./modules.ts";
import { preloadInThreads, preloadSteps } from "./preloads.ts";

export interface Session {
  request: RunRequest;
  run: Run;
  life: Life;
  /** Does what `--require` and `--import` ask for. */
  preload(): Promise<void>;
}

export interface NativeRunner {
  /** Starts a unit, which then lasts as long as its process would. A rejection is an uncaught error. */
  start(session: Session): Promise<void>;
  /** After the unit's process would have ended. */
  cleanUp(): void;
  /** As in `HarnessOptions`. */
  giveUp(): boolean;
}

const { setTimeout: setTimer } = timers;

type OpenRunner = (request: TestProcessRequest, dependencies: Dependencies) => Promise<NativeRunner>;

/** A loader may still be writing its cache, which would otherwise pass for work that the tests have left behind. */
async function fileOperationsDone(): Promise<void> {
  const isBusy = (): boolean =>
    process.getActiveResourcesInfo().some((kind) => /^(FSReq|CloseReq)/.test(kind));
  for (let waits = 0; waits < 200 && isBusy(); waits++) await new Promise((done) => setTimer(done, 1));
}

async function open(start: TestProcessRequest, openRunner: OpenRunner): Promise<Framework> {
  // Fails at once on a version of Node whose internals are different.
  importedUrls();
  process.execArgv = start.execArgv;
  if (start.nodeOptions !== undefined) process.env.NODE_OPTIONS = start.nodeOptions;
  preloadInThreads(start.preloads);
  const steps = preloadSteps(start.preloads);
  while (steps[0]?.isLoader) await steps.shift()?.load();

  const modules = projectModules(start);
  const dependencies = watchDependencies(modules);
  const runner = await openRunner(start, dependencies);
  const live = simulateProcesses();
  let current: Pick<Session, "run" | "life"> | undefined;

  /** When no test is waiting, a timer or a server that the tests have left keeps their process from ending. */
  function giveUp(): boolean {
    if (runner.giveUp()) return true;
    if (!current || current.life.isHeld()) return false;
    current.run.fail(endlessWait);
    current.life.exit();
    return true;
  }

  const harness = createHarness({ ...start, ownFiles, giveUp, missesImports: true });
  const checkLoaderHooks = watchLoaderHooks(dependencies);
  dependencies.aroundLoading(harness.loadingDependency);
  dependencies.onExports((exports, url) => ownFiles.test(url) || harness.usesDependency(exports));
  modules.forget();

  async function preload(): Promise<void> {
    for (const step of steps) await step.load();
  }

  const runUnit = (request: RunRequest): Promise<RunReply> =>
    harness.run(request, async (run) => {
      await live(run, (life) => {
        current = { run, life };
        runner.start({ request, run, life, preload }).catch(life.raise);
      });
      run.useRealTime();
      runner.cleanUp();
      await fileOperationsDone();
      checkLoaderHooks(run);
      if (dependencies.isLoading()) run.contaminate();
      for (const path of modules.forget()) run.loaded(path);
    });

  // Work that was under way when the run ended may have loaded more since.
  return { units: [], run: (request) => (modules.forget(), runUnit(request)) };
}

export function serveTests(openRunner: OpenRunner): void {
  const exit = process.exit.bind(process);
  process.on("disconnect", () => exit(1));
  serve({ open: (request) => open(request as TestProcessRequest, openRunner), ownFiles });
}
