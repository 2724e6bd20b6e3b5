import type {
  Answer,
  Call,
  Calls,
  RelatedRequest,
  Resume,
  RunRequest,
  StartReply,
  StartRequest,
  Step,
  TypeCheck,
} from "../../runtime/core/protocol.ts";
import { setFrameworkFiles } from "../../runtime/core/stack.ts";
import { PARENT_VARIABLE, STARTUP } from "../../runtime/guard/trace-events.ts";
import { observeIo } from "../../runtime/trace/io.ts";
import { messageOf } from "../../util/errors.ts";
import { type UnitEntry, unrelatedUnits } from "./related.ts";
import { watchStartup } from "./startup.ts";

/** All that the warm engine needs of a test framework. Each runner's worker script passes one to `serve`. */
export interface Framework extends Exclude<StartReply, { unavailable: string }> {
  /** Where the imports of each unit start. A unit without an entry may load anything. */
  entries?(): UnitEntry[];
  run(request: RunRequest): Promise<Step>;
  resume(order: Resume): Promise<Step>;
  /** Project files that the framework loaded without reading them through `fs`, absolute. */
  configFiles?(): string[];
  // These are as in `Calls`.
  sources?(texts: Record<string, string>): void;
  checkTypes?(request: TypeCheck): Promise<string | undefined>;
  saved?(files: string[]): boolean;
}

export interface Start extends StartRequest {
  /** Tells the engine that a run is getting somewhere. */
  onProgress(): void;
}

export interface Adapter {
  /** Loads the project's config and runs its global set-up. Throws, with the reason, when it cannot run warm. */
  open(start: Start): Promise<Framework>;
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
  setFrameworkFiles(adapter.ownFiles);
  const onProgress = (): void => void send({ progress: true } satisfies Answer);
  let framework: Framework;
  let start: Start;
  let startup: ReturnType<typeof watchStartup>;

  function unrelated(request: RelatedRequest): Promise<string[]> {
    const { ownFiles } = adapter;
    // No verdict depends on what this search reads.
    const watchAgain = observeIo(start, undefined);
    const entries = framework.entries?.() ?? [];
    return unrelatedUnits({ ...request, root: start.root, ownFiles }, entries).finally(watchAgain);
  }

  async function answer({ name, request }: Call): Promise<ReturnType<Calls[keyof Calls]>> {
    switch (name) {
      case "start":
        start = { ...(request as StartRequest), onProgress };
        startup = watchStartup(start);
        try {
          framework = await asStartup(() => adapter.open(start));
          const { units, plainMayFail, lastWord, sharesMemory } = framework;
          return { units, plainMayFail, lastWord, sharesMemory };
        } catch (error) {
          return { unavailable: messageOf(error) };
        }
      case "run":
        return framework.run(request as RunRequest);
      case "resume":
        return framework.resume(request as Resume);
      case "sources":
        return (framework.sources?.(request as Record<string, string>), null);
      case "checkTypes":
        return (await framework.checkTypes?.(request as TypeCheck)) ?? null;
      case "startup":
        return startup(framework.configFiles?.() ?? []);
      case "unrelated":
        return unrelated(request as RelatedRequest);
      case "saved":
        return framework.saved?.(request as string[]) ?? true;
    }
  }

  process.on("message", (call: Call) => {
    answer(call).then(
      (reply) => send({ reply } satisfies Answer),
      (error: unknown) => send({ error: messageOf(error) } satisfies Answer),
    );
  });
}
