import { type ChildProcess, fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Mutant } from "../../model/mutant.ts";
import type { Source } from "../../model/source.ts";
import type { Log } from "../../util/log.ts";
import { configsAbove, isCheckable } from "./configs.ts";
import { withoutDeadCode } from "./dead-code.ts";
import type { Rejection, Reply, Request } from "./messages.ts";
import { ifNeverNullish } from "./never-nullish.ts";

export interface TypeFilter {
  /** The first compiler error that the mutant brings in. Answers come in the order of asking. Never rejects. */
  check(mutant: Mutant): Promise<Rejection | undefined>;
  /** Once it is answered: whether the answer rests on the files that import the mutant's, as tests do. */
  restsOnImporters(mutant: Mutant): boolean;
  /** While this holds, an answer of undefined is the compiler's and may be kept. It ends on failure or close. */
  isWorking(): boolean;
  /** Checks that are still waiting are answered with undefined. */
  close(): Promise<void>;
}

/** The compiler runs in a process of its own, which the first check starts. */
export function openTypeFilter(root: string, sources: Source[], log: Log): TypeFilter {
  const waiting: ((error: Rejection | undefined) => void)[] = [];
  const byFile = new Map(sources.map((source) => [source.file, source]));
  const asked: Mutant[] = [];
  const onImporters = new Set<Mutant | undefined>();
  let answered = 0;
  let active = sources.some(({ file }) => isCheckable(file) && configsAbove(root, file).length > 0);
  let child: ChildProcess | undefined;
  let exited: Promise<unknown> | undefined;

  function stop(): void {
    active = false;
    child?.kill("SIGKILL");
    for (const answer of waiting.splice(0)) answer(undefined);
  }

  function fail(cause: string): void {
    if (!active) return;
    log.warn(
      `The type filter stopped: ${cause}\nThe remaining mutants are tested whether they compile or not.`,
    );
    stop();
  }

  function receive(reply: Reply): void {
    if (!active) return;
    if (reply.kind === "answer") waiting[answered++]?.(reply.error);
    else if (reply.kind === "importers") onImporters.add(asked[answered]);
    else if (reply.kind === "failure") fail(reply.message);
    else log[reply.kind](reply.message);
  }

  function start(): ChildProcess {
    const started = fork(fileURLToPath(new URL("child.js", import.meta.url)), {
      execArgv: [],
      stdio: ["ignore", "ignore", "pipe", "ipc"],
      // Ctrl-C must not reach it, or its death would be reported as a failure. It ends when its channel closes.
      detached: process.platform !== "win32",
    });
    started.stderr?.on("data", (chunk) => log.debug(`Type filter: ${String(chunk).trimEnd()}`));
    started.on("message", receive);
    started.on("error", (error) => fail(error.message));
    started.on("exit", (code, signal) => fail(`its process ended with ${signal ?? `code ${code}`}.`));
    exited = new Promise((resolve) => started.once("exit", resolve).once("error", resolve));
    started.send({ root, texts: sources.map(({ file, text }) => [file, text]) } satisfies Request);
    return started;
  }

  return {
    check(mutant) {
      if (!active) return Promise.resolve(undefined);
      child ??= start();
      const { file } = mutant;
      const source = byFile.get(file);
      child.send({
        file,
        edit: mutant,
        withoutDeadCode: source ? withoutDeadCode(source, mutant) : [],
        ifNeverNullish: source ? ifNeverNullish(source, mutant) : [],
      } satisfies Request);
      asked.push(mutant);
      return new Promise((resolve) => waiting.push(resolve));
    },
    restsOnImporters: (mutant) => onImporters.has(mutant),
    isWorking: () => active,
    async close() {
      stop();
      await exited;
    },
  };
}
