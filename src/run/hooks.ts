import type { BaselineProgress } from "../model/baseline.ts";
import type { MutantResult } from "../model/result.ts";
import type { Source } from "../model/source.ts";
import type { Log } from "../util/log.ts";
import type { Kept } from "./kept.ts";

/** How the caller of a run follows it, and stops it. */
export interface Hooks {
  log: Log;
  signal?: AbortSignal;
  /** Set when the run is a round of a session. */
  kept?: Kept;
  /** Comes before the first verdict. */
  onStart?(total: number, sources: Source[]): void;
  /** Called as tests run without any mutant, and with undefined when they are done. */
  onBaseline?(progress: BaselineProgress | undefined): void;
  onVerdict?(result: MutantResult): void;
  /** Gets a verdict that `--verify` may yet change. `onVerdict` gets the final one later. */
  onHeld?(result: MutantResult): void;
}
