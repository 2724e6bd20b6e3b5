import {
  type Answer,
  type Call,
  type Calls,
  type RelatedRequest,
  type Resume,
  type RunRequest,
  type SetUpOrder,
  type StartRefusal,
  type StartReply,
  type StartRequest,
  type Step,
  TEAR_DOWN,
  type TypeCheck,
  type Unrelated,
} from "../../runtime/core/protocol.ts";
import { setFrameworkFiles } from "../../runtime/core/stack.ts";
import { PARENT_VARIABLE, STARTUP } from "../../runtime/guard/trace-events.ts";
import { observeIo } from "../../runtime/trace/io.ts";
import { messageOf } from "../../util/errors.ts";
import { awaitedSetUp } from "./global-set-up.ts";
import { type UnitEntry, unrelatedUnits } from "./related.ts";
import { watchStartup } from "./startup.ts";

/** All that the warm engine needs of a test framework. Each runner's worker script passes one to `serve`. */
export interface Framework extends Omit<Exclude<StartReply, StartRefusal>, "handover"> {
  /** The `data` of its `Handover`. */
  provided?: unknown;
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
  /** Call before a global set-up, or where there is only a teardown. It waits until it is this worker's turn. */
  awaitSetUp(tearDown: () => Promise<unknown>): Promise<SetUpOrder>;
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
  let opening: Promise<StartReply>;
  const setUp = awaitedSetUp();

  async function open(): Promise<StartReply> {
    try {
      framework = await asStartup(() => adapter.open(start));
      const { units, plainMayFail, lastWord, provided, servers } = framework;
      return { units, plainMayFail, lastWord, servers, handover: setUp.handover(provided) };
    } catch (error) {
      return { unavailable: messageOf(error) };
    }
  }

  function unrelated(request: RelatedRequest): Promise<Unrelated> {
    const { ownFiles } = adapter;
    // No verdict depends on what this search reads.
    const watchAgain = observeIo(start, undefined);
    const entries = framework.entries?.() ?? [];
    return unrelatedUnits({ ...request, root: start.root, ownFiles }, entries).finally(watchAgain);
  }

  async function answer({ name, request }: Call): Promise<ReturnType<Calls[keyof Calls]>> {
    switch (name) {
      case "start":
        start = { ...(request as StartRequest), onProgress, awaitSetUp: setUp.wait };
        startup = watchStartup(start);
        return Promise.race([(opening = open()), setUp.isReached]);
      case "setUp":
        return (setUp.goOn(request as SetUpOrder), opening);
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

  process.on("message", (call: Call | typeof TEAR_DOWN) => {
    if (call === TEAR_DOWN) return void opening.then(setUp.tearDown).then(send);
    answer(call).then(
      (reply) => send({ reply } satisfies Answer),
      (error: unknown) => send({ error: messageOf(error) } satisfies Answer),
    );
  });
}
