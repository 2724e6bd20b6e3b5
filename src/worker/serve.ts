import { messageOf } from "../util/errors.ts";
import { observeIo } from "./io.ts";
import type {
  AfterSave,
  Answer,
  Call,
  RelatedRequest,
  RunReply,
  RunRequest,
  StartRequest,
  Unit,
} from "./protocol.ts";
import { type UnitEntry, unrelatedUnits } from "./related.ts";
import { watchStartup } from "./startup.ts";
import { PARENT_VARIABLE, STARTUP } from "./trace-events.ts";

/** All that the warm engine needs of a test framework. Each runner's worker script passes one to `serve`. */
export interface Framework {
  units: Unit[];
  /** As in `StartReply`. */
  plainMayFail?: boolean;
  /** Where the imports of each unit start. A unit without an entry may load anything. */
  entries?(): UnitEntry[];
  /** Usually `harness.run` around the framework's own way of running a file. */
  run(request: RunRequest): Promise<RunReply | { died: string }>;
  /** Project files that the framework loaded without reading them through `fs`, absolute. */
  configFiles?(): string[];
  /** For a framework whose tests run in another process: replaces that process. */
  renew?(): Promise<void>;
  /** As in `Calls`. Without it, all that tests have left in memory is dropped. */
  saved?(files: string[]): AfterSave;
}

export interface Adapter {
  /** Loads the project's config and runs its global set-up. Throws, with the reason, when it cannot run warm. */
  open(request: StartRequest): Promise<Framework>;
  /** Matches the files of the framework and its loaders, whose own reads and processes are not the tests'. */
  ownFiles: RegExp;
}

/** The processes that start meanwhile show in the trace as the start-up's. */
async function asStartup<T>(work: () => Promise<T>): Promise<T> {
  const own = process.env[PARENT_VARIABLE] ?? "";
  process.env[PARENT_VARIABLE] = STARTUP;
  try {
    return await work();
  } finally {
    process.env[PARENT_VARIABLE] = own;
  }
}

/** Answers the warm engine's calls, one at a time, until it ends this process. */
export function serve(adapter: Adapter): void {
  const send = process.send?.bind(process);
  if (!send) throw new Error("This script is started by mutest's warm engine.");
  // Tests and frameworks that find this function take themselves for somebody's child.
  process.send = undefined;
  // Our hidden console may have no title. Node can then abort when any code reads `process.title`.
  if (process.platform === "win32") process.title = "node";
  let framework: Framework;
  let start: StartRequest;
  let startup: ReturnType<typeof watchStartup>;

  function unrelated(request: RelatedRequest): Promise<string[]> {
    const { ownFiles } = adapter;
    // No verdict depends on what this search reads.
    const watchAgain = observeIo(start, ownFiles, { read() {}, wrote() {}, started() {}, shared() {} });
    const entries = framework.entries?.() ?? [];
    return unrelatedUnits({ ...request, root: start.root, ownFiles }, entries).finally(watchAgain);
  }

  async function answer({ name, request }: Call): Promise<unknown> {
    switch (name) {
      case "start":
        start = request as StartRequest;
        startup = watchStartup(start, adapter.ownFiles);
        try {
          framework = await asStartup(() => adapter.open(start));
          return { units: framework.units, plainMayFail: framework.plainMayFail };
        } catch (error) {
          return { unavailable: messageOf(error) };
        }
      case "run":
        return framework.run(request as RunRequest);
      case "startup":
        return startup(framework.configFiles?.() ?? []);
      case "unrelated":
        return unrelated(request as RelatedRequest);
      case "renew":
        await framework.renew?.();
        return framework.renew !== undefined;
      case "saved":
        if ((request as string[]).length === 0) return "nothing";
        return framework.saved?.(request as string[]) ?? "renewing";
    }
  }

  process.on("message", (call: Call) => {
    answer(call).then(
      (reply) => send({ reply } satisfies Answer),
      (error: unknown) => send({ error: messageOf(error) } satisfies Answer),
    );
  });
}
