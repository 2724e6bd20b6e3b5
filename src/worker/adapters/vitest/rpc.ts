import { clearInterval, setInterval } from "node:timers";
import type { WorkerGlobalState } from "vitest";
import { inRealTime } from "../../idle-time.ts";
import type { Run } from "../../run-state.ts";
import type { Job } from "./link.ts";

export interface QuietRpc {
  begin(job: Job, run: Run): void;
  run(): Run | undefined;
}

type Call = (...args: unknown[]) => Promise<unknown>;

// Taken before the harness watches timers: this one is not the tests'.
const [hold, release] = [setInterval, clearInterval];

/** The calls that tests need an answer to. All others only report, to reporters that nobody reads. */
const questions = new Set(["fetch", "resolve", "resolveId", "transform", "resolveSnapshotPath"]);
/** Answers that stay the same while the project's files keep their names. */
const remembered = new Set(["resolve", "resolveId", "resolveSnapshotPath"]);

/** Stands between the test process and its host, to keep the traffic of a run down to what it needs. */
export function quietRpc(state: WorkerGlobalState): QuietRpc {
  const real = state.rpc as unknown as Record<string, Call>;
  const answers = new Map<string, unknown>();
  let current: { job: Job; run: Run } | undefined;

  async function ask(name: string, args: unknown[]): Promise<unknown> {
    const key = remembered.has(name) ? [name, ...args].join("\0") : undefined;
    if (key && answers.has(key)) return answers.get(key);
    // The harness lets go of the channel, and waiting for the host must not look like a hang.
    const holding = hold(() => {}, 60_000);
    const answer = await real[name]?.(...args).finally(() => release(holding));
    if (key && answer) answers.set(key, answer);
    return answer;
  }

  function reportUnhandled(error: unknown, type: unknown): void {
    const message = (error as Partial<Error> | undefined)?.message ?? error;
    if (!current?.job.ignoreUnhandledErrors) current?.run.fail(`${String(type)}: ${String(message)}`);
  }

  async function call(name: string, args: unknown[]): Promise<unknown> {
    if (questions.has(name)) return inRealTime(ask(name, args));
    if (name === "onUnhandledError") return reportUnhandled(args[0], args[1]);
    return name === "onTaskArtifactRecord" ? args[1] : undefined;
  }

  state.rpc = new Proxy(state.rpc, {
    get(target, name: string) {
      if (name === "then" || name.startsWith("$")) return Reflect.get(target, name);
      const method = (...args: unknown[]): Promise<unknown> => call(name, args);
      return Object.assign(method, { asEvent: method });
    },
  });

  return { begin: (job, run) => (current = { job, run }), run: () => current?.run };
}
