import type { BuiltTexts } from "../instrument/built-texts.ts";
import type { Baseline, Forecast, SavedUnits, TestedVerdict } from "../model/baseline.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import type { Project } from "../model/project.ts";
import type { Source } from "../model/source.ts";
import type { Suite } from "../model/suite.ts";
import type { Scratch } from "../sandbox/sandbox.ts";
import type { TracedProcess } from "../sandbox/trace.ts";
import type { Log } from "../util/log.ts";
import type { Lab } from "./lab.ts";
import type { Round } from "./rounds.ts";

export interface Command {
  run: string;
  dir: string;
  env: Record<string, string>;
}

/** One build with all the mutants in it, which stands in for a build of each. */
export interface OneBuild {
  texts: BuiltTexts;
  /** The sources whose mutants the tests meet in its outputs. */
  sources: ReadonlySet<string>;
  outputs: ReadonlySet<string>;
  /** Those of the outputs that an edit of these sources may change. */
  changing: ReadonlySet<string>;
  /** The tests alone. */
  tests: Suite;
  /** The build and then the tests, which is the reference. */
  whole: Suite;
}

export interface EngineContext {
  project: Project;
  options: Options;
  scratch: Scratch;
  /** The sources that have mutants, by file. */
  sources: ReadonlyMap<string, Source>;
  /** Every mutant that the engine may be asked to test. */
  mutants: readonly Mutant[];
  /** How many of them are left after the cache and the earlier suites, when that is known. */
  toTest?: number;
  /** The test files that are asked for a kill. An engine may pass over the others, so only a detection is then a verdict. */
  firstTests?: string[];
  /** Set when another engine has found flaky tests, which a few plain runs may not show. */
  isFlaky?: boolean;
  /** Set when there is a cache. */
  savedUnits?: SavedUnits;
  /** The commands after and before the tests in their script, where those have used a service. */
  scriptedReset?: Command[];
  /** The files that commands have written before the tests. */
  generated?: string[];
  oneBuild?: OneBuild;
  /** Told the Node processes of each run without any mutant whose reads only their trace shows. */
  onTracedRun?(processes: TracedProcess[]): void;
  /** Set when the run is one of many in a session. */
  round?: Round;
  log: Log;
  signal: AbortSignal;
  /** Set for the mutants whose verdicts the user needs first. */
  isUrgent?(mutant: Mutant): boolean;
  /** Told how to ask an engine for its time left, and told undefined once that has ended. */
  onForecast?(forecast: Forecast | undefined): void;
  /** Told how many test files the baseline has done, by an engine that can know. */
  onBaselineProgress?(done: number, total: number): void;
}

/** Hands out the next mutant to test, or undefined when none is left. Several workers may wait on it at once. */
export type MutantQueue = () => Promise<Mutant | undefined>;

export interface Engine {
  /** Runs the tests without any mutant. Throws a baseline error when they fail or none run. */
  baseline(): Promise<Baseline>;
  /** Reports exactly one verdict for each mutant that it takes, unless the run is aborted. */
  test(next: MutantQueue, report: (mutant: Mutant, verdict: TestedVerdict) => void): Promise<void>;
  /** Only the warm engine has one, once its baseline has run. */
  lab?(): Lab;
  /** Ends every process that it started. */
  close(): Promise<void>;
}
