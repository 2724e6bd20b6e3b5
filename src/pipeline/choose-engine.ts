import type { Engine, EngineContext } from "../engines/engine.ts";
import { selfTest } from "../engines/self-test/self-test.ts";
import { swapEngine } from "../engines/swap/engine.ts";
import { warmEngine, WarmUnavailable } from "../engines/warm/engine.ts";
import { workerScript } from "../engines/warm/scripts.ts";
import type { Suite } from "../model/suite.ts";

/** The warm engine wherever it can give true verdicts, and otherwise swap. It says which, and why. */
export function chooseEngine(context: EngineContext, suite: Suite): Engine {
  const { options, log } = context;
  const where = suite.dir === "." ? "" : ` (in ${suite.dir})`;
  const announce = (engine: string): void =>
    log.info(`Runner ${suite.runner}, engine ${engine}, command: ${suite.command}${where}`);

  function swap(reason?: string): Engine {
    announce("swap");
    const say = options.engine === "warm" ? log.warn : log.info;
    if (reason) say(`The slower swap engine is used: ${reason.replace(/\.$/, "")}.`);
    return swapEngine(context, suite);
  }

  const script = workerScript(suite.runner);
  if (options.engine === "swap") return swap();
  if (suite.swapReason || !script) return swap(suite.swapReason ?? "this runner has no warm engine");

  let engine = warmEngine(context, suite, script);
  const warmBaseline: Engine["baseline"] = async (upcoming) => {
    const distrust = await selfTest(context, suite);
    if (distrust) throw new WarmUnavailable(distrust);
    announce("warm");
    return engine.baseline(upcoming);
  };
  return {
    baseline: (upcoming) =>
      warmBaseline(upcoming).catch(async (error: unknown) => {
        if (!(error instanceof WarmUnavailable)) throw error;
        await engine.close();
        engine = swap(error.message);
        return engine.baseline();
      }),
    test: (next, report) => engine.test(next, report),
    close: () => engine.close(),
  };
}
