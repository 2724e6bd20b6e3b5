import type { BaselineProgress, Forecast } from "../model/baseline.ts";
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
  /** When `--max-time` starts to count, by `performance.now`. Default: at the call. */
  began?: number;
  /** Comes before the first verdict. */
  onStart?(total: number, sources: Source[]): void;
  /** Comes before each further lot of mutants, which are reported only if they are lost kills. */
  onMore?(total: number): void;
  /** Called for each of all those as soon as it has been tested. */
  onTested?(isUndetected: boolean): void;
  /** As in `EngineContext`. */
  onForecast?(forecast: Forecast | undefined): void;
  /** Called as tests run without any mutant, and with undefined when they are done. */
  onBaseline?(progress: BaselineProgress | undefined): void;
  onVerdict?(result: MutantResult): void;
  /** Gets a verdict that `--verify` may yet change. `onVerdict` gets the final one later. */
  onHeld?(result: MutantResult): void;
}
