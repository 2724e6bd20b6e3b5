import type { Log } from "../log.ts";
import type { Mutant } from "../mutants/mutant.ts";
import type { Source } from "../mutants/source.ts";
import type { Options } from "../options.ts";
import type { Project } from "../project/project.ts";
import type { Test, Verdict } from "../result.ts";
import type { Scratch } from "../sandbox/sandbox.ts";

export interface EngineContext {
  project: Project;
  options: Options;
  scratch: Scratch;
  /** The sources that have mutants, by file. */
  sources: ReadonlyMap<string, Source>;
  /** Every mutant that the engine may be asked to test. */
  mutants: readonly Mutant[];
  log: Log;
  signal: AbortSignal;
}

/** Tests that run together in one isolated context: for most runners, one test file. */
export interface UnitFacts {
  id: string;
  /**
   * Project paths that the unit loaded, read, listed or looked for, its own files and snapshots included.
   * The environment variables that it read are among them, as `variableOf` tells.
   * Undefined when they cannot be known, as when a test starts a process.
   */
  inputs?: string[];
  tests: { id: string }[];
}

/** What an engine learnt from the tests without any mutant. */
export interface Baseline {
  /** The units that reach a mutant. Undefined when only the whole test command can decide it. */
  reaching(mutant: Mutant): { units: UnitFacts[]; tests: Test[] } | undefined;
  /** Project files that the runner itself loaded, such as its config. */
  sharedInputs: string[];
  /** Every test that `reaching` may name, as the same objects, and the environment variables that they read. */
  tests?: Test[];
  variables?: string[];
  /** Grows during the run. */
  flakyTests(): Test[];
  skippedTests: Test[];
}

export interface Finding extends Verdict {
  /**
   * The units that decided it, and project paths that they used only with the mutant in place.
   * Undefined when the verdict may depend on any file.
   */
  evidence?: { units: string[]; inputs: string[] };
}

/** Hands out the next mutant to test, or undefined when none is left. Several workers may wait on it at once. */
export type MutantQueue = () => Promise<Mutant | undefined>;

export interface Engine {
  /**
   * Runs the tests without any mutant. Throws a baseline error when they fail or none run.
   * `upcoming` has mutants that `test` will be given, for an engine that has time to spare.
   */
  baseline(upcoming?: MutantQueue): Promise<Baseline>;
  /** Reports exactly one finding for each mutant that it takes, unless the run is aborted. */
  test(next: MutantQueue, report: (mutant: Mutant, finding: Finding) => void): Promise<void>;
  /** Ends every process that it started. */
  close(): Promise<void>;
}
