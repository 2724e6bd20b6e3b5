import type { Command, Engine, EngineContext } from "../../executors/engine.ts";
import type { Baseline, BaselineProgress } from "../../model/baseline.ts";

export interface BaselineContext extends EngineContext {
  /** Called as tests run without any mutant, and with undefined when they are done. */
  onBaseline?(progress: BaselineProgress | undefined): void;
  /** The preparations and builds that have run, by folder and command, and the files that each wrote. */
  prepared: Map<string, string[]>;
  /** The files that they may have opened. */
  opened: Set<string>;
  /** Those of them that have used a service, each with the commands that undo it. */
  servedBy: Map<string, Command[]>;
}

/** An engine whose baseline has passed. */
export interface ReadyEngine {
  engine: Pick<Engine, "test" | "close" | "lab">;
  baseline: Baseline;
}

export function baselineContext(
  context: EngineContext,
  onBaseline: BaselineContext["onBaseline"],
): BaselineContext {
  return {
    ...context,
    onBaseline,
    onBaselineProgress: (done, total) => onBaseline?.({ testFiles: { done, total } }),
    prepared: new Map(),
    servedBy: new Map(),
    opened: new Set(),
  };
}

/** Shows that work without any mutant is under way, for as long as `work` lasts. */
export async function showingBaseline<T>(
  { onBaseline }: BaselineContext,
  work: () => Promise<T>,
): Promise<T> {
  onBaseline?.({});
  try {
    return await work();
  } finally {
    onBaseline?.(undefined);
  }
}
