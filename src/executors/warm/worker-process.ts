import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { WORKER_ID_MARK } from "../../model/service.ts";
import type { Suite } from "../../model/suite.ts";
import { descriptorOf } from "../../runners/index.ts";
import {
  type Answer,
  type Calls,
  type SetUpOrder,
  type StartRefusal,
  type StartReply,
  TEAR_DOWN,
  type TornDown,
} from "../../runtime/core/protocol.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { unlessAborted } from "../../util/abort.ts";
import { once } from "../../util/collections.ts";
import { describeExit } from "../../util/exit.ts";
import { seconds } from "../../util/text.ts";
import { builtPath } from "../../util/version.ts";
import { lastLines } from "../command-output.ts";
import { ranOutOfMemory } from "../command.ts";
import type { EngineContext } from "../engine.ts";
import { TIDYING_MS } from "../tidying.ts";
import type { EarlyEnd } from "./result.ts";

export interface TimeLimit {
  ms: number;
  /** Whether it is for a whole run. Any other starts again whenever the run reports progress. */
  isTotal?: boolean;
}

export interface WorkerProcess {
  /** No abort cuts it short, since the process may outlive the run. `end` does. */
  call<Name extends keyof Calls>(
    name: Name,
    request: Parameters<Calls[Name]>[0],
    limit?: TimeLimit,
  ): Promise<{ reply: ReturnType<Calls[Name]> } | EarlyEnd>;
  memoryMb(): number;
  /** Ends its tests, and any call that is open. Where a global teardown is due, the rest lives on for that. */
  halt(): Promise<EarlyEnd>;
  /** Runs the global teardown, and ends it. */
  end(): Promise<void>;
  isCalled(): boolean;
}

type Result = Exclude<Answer, { progress: true }> | "time" | "memory" | "gone";

/** Loading a config and a global set-up has no natural limit. This one only keeps a hang from lasting for ever. */
const startLimitMs = 600_000;

const OUT_OF_MEMORY: EarlyEnd = { cause: "memory", message: "Out of memory." };

/** For a project with a global set-up or teardown. */
export interface SetUpSite {
  /** Is asked once the config has loaded. The worker ends if the answer is a reason not to go on. */
  order(): Promise<SetUpOrder | StartRefusal>;
  testProcesses(): number[];
}

export async function startWorkerProcess(
  { options, signal, log }: EngineContext,
  suite: Suite,
  sandbox: Pick<Sandbox, "root" | "tmp" | "ownTmp" | "start" | "workerId">,
  mayFork: boolean,
  setUp?: SetUpSite,
): Promise<[WorkerProcess, StartReply]> {
  const { root, tmp, ownTmp } = sandbox;
  const { dir, env } = suite;
  const warm = descriptorOf(suite.runner)?.warm;
  if (!warm) throw new Error(`The runner ${suite.runner} has no worker.`);
  const { worker, takesNodeArgs } = warm;
  const [script, nodeArgs] = [builtPath(worker), takesNodeArgs ? suite.nodeArgs : []];
  let settle: ((result: Result) => void) | undefined;
  let onProgress: (() => void) | undefined;
  let onTornDown: ((result: TornDown) => void) | undefined;
  let halted: Promise<EarlyEnd> | undefined;
  let [gone, owesTeardown] = [false, false];
  const endTests = (): boolean => tree.killBelow(setUp?.testProcesses() ?? []);
  const relieve = (): boolean => owesTeardown && endTests() && (settle?.("memory"), true);
  const tree = sandbox.start({
    run: { script, nodeArgs },
    dir,
    env,
    relieve,
    maxMemoryMb: options.maxMemory,
  });
  tree.child.events.on("message", (message) => {
    const answer = message as Answer | TornDown;
    if ("isTornDown" in answer) onTornDown?.(answer);
    else if ("progress" in answer) onProgress?.();
    else settle?.(answer);
  });
  void tree.exited.then(() => ((gone = true), settle?.("gone")));

  async function kill(): Promise<EarlyEnd> {
    const exit = await tree.kill();
    const output = stripVTControlCharacters(tree.output());
    if (output.trim()) log.debug(`A worker printed:\n${lastLines(output, 40)}`);
    if (ranOutOfMemory({ ...exit, output })) return OUT_OF_MEMORY;
    return { cause: "died", message: `The test process ${describeExit(exit)}.` };
  }

  function halt(): Promise<EarlyEnd> {
    settle?.("gone");
    if (gone || !owesTeardown) return (halted ??= kill());
    return (halted ??=
      (endTests(), Promise.resolve({ cause: "died", message: "The test process was ended." })));
  }

  const end = once(async () => {
    await halt();
    if (gone || !owesTeardown) return;
    const tornDown = new Promise<TornDown>((resolve) => (onTornDown = resolve));
    tree.child.send(TEAR_DOWN);
    const result = await Promise.race([tornDown, tree.exited, sleep(TIDYING_MS, undefined, { ref: false })]);
    const failure = result && "isTornDown" in result ? result.failure : "It did not come to its end.";
    if (failure !== undefined) log.warn(`The global teardown failed: ${failure}`);
    await kill();
  });

  const call: WorkerProcess["call"] = async (name, request, limit = { ms: startLimitMs }) => {
    const startTimer = (ms: number): NodeJS.Timeout =>
      setTimeout(() => settle?.("time"), Math.min(ms, 2 ** 31 - 1));
    // A run's time counts from when its process is ready.
    let timer = startTimer(name === "run" ? startLimitMs : limit.ms);
    let restarts = limit.isTotal ? Number(name === "run") : Infinity;
    onProgress = () => {
      if (restarts-- <= 0) return;
      clearTimeout(timer);
      timer = startTimer(limit.ms);
    };
    const waiting = new Promise<Result>((resolve) => {
      settle = resolve;
      if (gone || halted) resolve("gone");
      else tree.child.send({ name, request });
    });
    const result = await waiting;
    clearTimeout(timer);
    onProgress = settle = undefined;
    if (typeof result === "object" && "reply" in result) return result as { reply: never };
    const ended = await halt();
    if (result === "memory") return OUT_OF_MEMORY;
    if (result === "time") return { cause: "time", message: `No end after ${seconds(limit.ms)}.` };
    return result === "gone" ? ended : { cause: "error", message: result.error };
  };

  async function start(): Promise<StartReply> {
    const here = JSON.parse(
      JSON.stringify(suite).replaceAll(WORKER_ID_MARK, String(sandbox.workerId)),
    ) as Suite;
    const loaded = await call("start", { root, tmp, ownTmp, suite: here, mayFork });
    if (!("reply" in loaded)) return { unavailable: loaded.message };
    if (!("awaitsSetUp" in loaded.reply)) return loaded.reply;
    const order = (await setUp?.order()) ?? { unavailable: "the project has a global set-up" };
    if ("unavailable" in order) return order;
    owesTeardown = order.tearsDown && !halted;
    const started = await call("setUp", order);
    return "reply" in started ? started.reply : { unavailable: started.message };
  }

  const reply = await unlessAborted(signal, start()).catch(
    async (error: unknown) => (await end(), Promise.reject(error)),
  );
  return [{ call, halt, end, isCalled: () => settle !== undefined, memoryMb: tree.memoryMb }, reply];
}
