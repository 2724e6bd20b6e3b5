// The process in which Mocha's tests run. Each run does what Mocha's command line does once it has its options.
import Module from "node:module";
import { clearTimeout } from "node:timers";
import { intercept } from "../../intercept.ts";
import type { Dependencies } from "../native/dependencies.ts";
import { describeError } from "../native/lifetime.ts";
import type { TestProcessRequest } from "../native/link.ts";
import { type NativeRunner, serveTests, type Session } from "../native/test-process.ts";
import { replayDependencyHooks } from "./dependency-hooks.ts";
import { loadMocha, type Mocha, type Runnable, type Runner } from "./internals.ts";
import { followTests } from "./tests.ts";

function Silent(): void {}

async function openMocha({ suite }: TestProcessRequest, dependencies: Dependencies): Promise<NativeRunner> {
  const cli = await loadMocha(suite.args);
  const replayHooks = replayDependencyHooks(cli, dependencies);
  const timed = new Set<Runnable>();
  const waiting = (): Runnable | undefined => [...timed].find(({ timer }) => timer && !timer._destroyed);
  let runner: Runner | undefined;

  process.argv = [process.execPath, cli.bin, ...suite.args];
  Object.assign(process, { mainModule: Object.assign(new Module("."), { filename: cli.bin }) });
  intercept(cli.Mocha.Runnable.prototype, "resetTimeout", (proceed, args, self) => {
    proceed(args);
    timed.add(self as Runnable);
    (self as Runnable).timer?.unref();
  });

  async function load({ run }: Session): Promise<Mocha> {
    // The run itself stops at the first failure that counts.
    const mocha = new cli.Mocha({
      ...cli.options,
      ...(await cli.loadPlugins()),
      reporter: Silent,
      bail: false,
    });
    mocha.files = [...cli.files];
    replayHooks(mocha.suite, run);
    await mocha.loadFilesAsync();
    return mocha;
  }

  async function start(session: Session): Promise<void> {
    const { request, run, life } = session;
    life.isHeld = () => waiting() !== undefined;
    await session.preload();
    const mocha = await load(session).catch((error: unknown) => run.fail(describeError(error)));
    if (!mocha || life.isOver()) return life.exit();

    let tests = 0;
    runner = mocha.run((failures) => {
      if (failures > 0 && tests === 0 && !request.select) run.fail("Mocha ran no test.");
      // Mocha sets the exit code last, whatever the tests have set it to.
      process.exitCode = 0;
      if (!cli.options.exit) process.on("exit", () => (process.exitCode = 0));
      // A selection that passes is followed by the whole suite, and only that must wait for the event loop.
      if (cli.options.exit || run.stopped() || request.select) life.exit();
    });
    runner.on("test", () => (tests += 1)).on("fail", () => (tests += 1));
    followTests(runner, run);
  }

  return {
    start,
    cleanUp() {
      runner?.abort();
      runner = undefined;
      for (const { timer } of timed) clearTimeout(timer);
      timed.clear();
    },
    giveUp() {
      const runnable = waiting();
      runnable?.callback(new Error("It waits for something that will never happen."));
      return runnable !== undefined;
    },
  };
}

serveTests(openMocha);
