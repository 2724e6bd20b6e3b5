import type { Engine, EngineContext } from "../../executors/engine.ts";
import { workerCount } from "../../executors/pool.ts";
import { selfTest, type Trust } from "../../executors/self-test/self-test.ts";
import { swapEngine } from "../../executors/swap/engine.ts";
import { warmEngine, WarmUnavailable } from "../../judge/engine.ts";
import type { Suite } from "../../model/suite.ts";
import { descriptorOf } from "../../runners/index.ts";
import { plural } from "../../util/text.ts";
import type { ReadyEngine } from "./context.ts";

export interface ChosenEngine extends ReadyEngine {
  name: "warm" | "swap";
}

export function announce({ log }: EngineContext, suite: Suite, engine: ChosenEngine["name"]): void {
  const where = suite.dir === "." ? "" : ` (in ${suite.dir})`;
  log.info(`Runner ${suite.runner}, engine ${engine}, command: ${suite.command}${where}`);
}

/** Says why tests cannot run warm, what that costs, and what the user can do about it. */
export function explainSwap(context: EngineContext, { swapReason, swapAdvice }: Suite): void {
  const { options, log, mutants, toTest = mutants.length } = context;
  if (!swapReason || options.engine === "swap") return;
  const say = options.engine === "warm" ? log.warn : log.info;
  say(
    `The slower swap engine is used: ${swapReason.replace(/\.$/, "")}.\n` +
      `It starts the command anew for each of up to ${plural(toTest, "mutant")}. ` +
      (swapAdvice ?? "No flag avoids that here, but --since or a narrower target makes it fewer."),
  );
}

async function ready(engine: Engine): Promise<ReadyEngine> {
  try {
    return { engine, baseline: await engine.baseline() };
  } catch (error) {
    await engine.close();
    throw error;
  }
}

export async function startSwap(context: EngineContext, suite: Suite): Promise<ChosenEngine> {
  return { ...(await ready(swapEngine(context, suite))), name: "swap" };
}

/** On a first run, each takes a second or two. */
function selfTestWhileCopying(context: EngineContext, suite: Suite): Promise<Trust> {
  // The engine asks for each sandbox again, and gets any error then.
  for (let index = 0; index < workerCount(context); index++) context.scratch.sandbox(index).catch(() => {});
  return selfTest(context, suite);
}

/** Gives the reason when the tests cannot run warm, as a clause. */
export async function startWarm(context: EngineContext, suite: Suite): Promise<ChosenEngine | string> {
  const { failure, mayFork } = await selfTestWhileCopying(context, suite);
  if (failure !== undefined) return failure;
  try {
    return { ...(await ready(warmEngine(context, { suite, mayFork }))), name: "warm" };
  } catch (error) {
    if (!(error instanceof WarmUnavailable)) throw error;
    return error.message;
  }
}

/**
 * Runs the baseline on the warm engine wherever that can give true verdicts, and otherwise on swap.
 * Swap is announced before its slow work. Warm is left for the caller to announce, once it is sure to be used.
 */
export async function startEngine(context: EngineContext, suite: Suite): Promise<ChosenEngine> {
  const mayBeWarm =
    descriptorOf(suite.runner)?.warm && context.options.engine !== "swap" && !suite.swapReason;
  const warm = mayBeWarm ? await startWarm(context, suite) : suite.swapReason;
  if (typeof warm === "object") return warm;
  announce(context, suite, "swap");
  explainSwap(context, { ...suite, swapReason: warm });
  return startSwap(context, suite);
}
