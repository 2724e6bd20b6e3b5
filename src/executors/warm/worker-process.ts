import { stripVTControlCharacters } from "node:util";
import type { Suite } from "../../model/suite.ts";
import { runners } from "../../runners/index.ts";
import type { Answer, Calls, StartReply } from "../../runtime/core/protocol.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { unlessAborted } from "../../util/abort.ts";
import { describeExit } from "../../util/exit.ts";
import { seconds } from "../../util/text.ts";
import { builtPath } from "../../util/version.ts";
import { lastLines } from "../command-output.ts";
import { ranOutOfMemory } from "../command.ts";
import type { EngineContext } from "../engine.ts";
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
  /** Ends it, and says why it had stopped working. */
  end(): Promise<EarlyEnd>;
}

type Result = Exclude<Answer, { progress: true }> | "time" | "gone";

/** Loading a config and a global set-up has no natural limit. This one only keeps a hang from lasting for ever. */
const startLimitMs = 600_000;

export async function startWorkerProcess(
  { options, signal, log }: EngineContext,
  suite: Suite,
  sandbox: Pick<Sandbox, "root" | "tmp" | "ownTmp" | "start">,
  mayFork: boolean,
): Promise<[WorkerProcess, StartReply]> {
  const { root, tmp, ownTmp } = sandbox;
  const { dir, env } = suite;
  if (suite.runner === "command") throw new Error("A plain command has no worker.");
  const { worker, takesNodeArgs } = runners[suite.runner];
  const [script, nodeArgs] = [builtPath(worker), takesNodeArgs ? suite.nodeArgs : []];
  const tree = sandbox.start({ run: { script, nodeArgs }, dir, env, maxMemoryMb: options.maxMemory });
  let settle: ((result: Result) => void) | undefined;
  let onProgress: (() => void) | undefined;
  let gone = false;
  tree.child.events.on("message", (answer) =>
    "progress" in (answer as Answer) ? onProgress?.() : settle?.(answer as Result),
  );
  void tree.exited.then(() => ((gone = true), settle?.("gone")));

  async function end(): Promise<EarlyEnd> {
    const exit = await tree.kill();
    const output = stripVTControlCharacters(tree.output());
    if (output.trim()) log.debug(`A worker printed:\n${lastLines(output, 40)}`);
    if (ranOutOfMemory({ ...exit, output })) return { cause: "memory", message: "Out of memory." };
    return { cause: "died", message: `The test process ${describeExit(exit)}.` };
  }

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
      if (gone) resolve("gone");
      else tree.child.send({ name, request });
    });
    const result = await waiting;
    clearTimeout(timer);
    onProgress = undefined;
    if (typeof result === "object" && "reply" in result) return result as { reply: never };
    const ended = await end();
    if (result === "time") return { cause: "time", message: `No end after ${seconds(limit.ms)}.` };
    return result === "gone" ? ended : { cause: "error", message: result.error };
  };

  const started = await unlessAborted(signal, call("start", { root, tmp, ownTmp, suite, mayFork })).catch(
    async (error: unknown) => (await end(), Promise.reject(error)),
  );
  return [
    { call, end, memoryMb: tree.memoryMb },
    "reply" in started ? started.reply : { unavailable: started.message },
  ];
}
