// Stands between the test process and Vitest's own. Forks share that line too, so only questions go over it, and none
// may be open when a process forks or ends.
import type { WorkerGlobalState } from "vitest";
import { inRealTime } from "../../runtime/clock/idle-time.ts";
import type { Run } from "../../runtime/run.ts";
import type { SetUp } from "./link.ts";

type Call = (...args: unknown[]) => Promise<unknown>;

/** The calls that tests need an answer to. All others only report, to reporters that nobody reads. */
const questions = new Set(["fetch", "resolve", "resolveId", "transform", "resolveSnapshotPath"]);

/** The result waits for the open questions. `onFetch` comes before a module's code is asked for. */
export function quietRpc(
  state: WorkerGlobalState,
  run: Run,
  { ignoreUnhandledErrors, reportsLogs }: SetUp,
  onFetch: (url: string) => void,
): () => Promise<unknown> {
  const real = state.rpc as unknown as Record<string, Call>;
  const open = new Set<Promise<unknown>>();

  function ask(name: string, args: unknown[]): Promise<unknown> {
    const answer = inRealTime(Promise.resolve(real[name]?.(...args))).finally(() => open.delete(answer));
    open.add(answer);
    return answer;
  }

  function reportUnhandled(error: unknown, type: unknown = "Unhandled Rejection"): void {
    const message = (error as Partial<Error> | undefined)?.message ?? error;
    if (!ignoreUnhandledErrors) run.fail(`${String(type)}: ${String(message)}`);
  }

  async function call(name: string, args: unknown[]): Promise<unknown> {
    if (name === "fetch") onFetch(String(args[0]));
    if (questions.has(name)) return ask(name, args);
    if (name === "onUserConsoleLog" && reportsLogs) return ask(name, args).catch(reportUnhandled);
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
  return () => Promise.allSettled(open);
}
