import type { TestedVerdict } from "../model/baseline.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { unlessAborted } from "../util/abort.ts";
import type { EngineContext, MutantQueue } from "./engine.ts";

/** Workers that each test one mutant at a time in a sandbox of their own. */
export interface Pool {
  /** The engine's context, with a signal that `close` aborts too. */
  context: EngineContext;
  sandbox(index: number): Promise<Sandbox>;
  /** Waits for all the jobs. The first to throw stops the others. */
  all<T>(jobs: Promise<T>[]): Promise<T[]>;
  drain(
    workers: number,
    next: MutantQueue,
    test: (sandbox: Sandbox, mutant: Mutant) => Promise<TestedVerdict>,
    report: (mutant: Mutant, verdict: TestedVerdict) => void,
  ): Promise<void>;
  close(): Promise<void>;
}

export function openPool(outer: EngineContext): Pool {
  const stop = new AbortController();
  const signal = AbortSignal.any([outer.signal, stop.signal]);
  let busy: Promise<unknown> = Promise.resolve();

  const sandbox = (index: number): Promise<Sandbox> => unlessAborted(signal, outer.scratch.sandbox(index));

  async function all<T>(jobs: Promise<T>[]): Promise<T[]> {
    const settled = Promise.all(jobs.map((job) => job.catch((error: unknown) => stop.abort(error))));
    busy = Promise.all([busy, settled]);
    await settled;
    signal.throwIfAborted();
    return Promise.all(jobs);
  }

  return {
    context: { ...outer, signal },
    sandbox,
    all,
    async drain(workers, next, test, report) {
      async function work(index: number): Promise<void> {
        for (;;) {
          const mutant = await unlessAborted(signal, next());
          if (!mutant) return;
          report(mutant, await test(await sandbox(index), mutant));
        }
      }
      await all(Array.from({ length: workers }, (_, index) => work(index)));
    },
    async close() {
      stop.abort(new Error("The engine was closed."));
      await busy;
    },
  };
}

/** No more than there is work for. */
export function workerCount({ options, mutants }: EngineContext): number {
  return options.inPlace ? 1 : Math.max(1, Math.min(options.concurrency, mutants.length));
}
