import type { Mutant } from "./mutant.ts";
import type { Test, Verdict } from "./result.ts";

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

/** What a later baseline may use in place of running a unit. `data` is the engine's own, and is stored as JSON. */
export interface SavedUnit {
  id: string;
  inputs: string[];
  /** Set when its inputs are not known. Every project file but these then counts as one. */
  anyFileBut?: string[];
  data: unknown;
}

/** Finds a unit's data, with those of its inputs that have `changed` since. All else is as it was then. */
export type SavedUnits = (
  id: string,
) => { data: unknown; changed: string[]; sharedInputs: string[] } | undefined;

/** What an engine learnt from the tests without any mutant. */
export interface Baseline {
  /** The units that reach a mutant. Undefined when only the whole test command can decide it. */
  reaching(mutant: Mutant): { units: UnitFacts[]; tests: Test[] } | undefined;
  /** The project paths that the tests were seen to use, from an engine that can know without a plain run. */
  loaded?: string[];
  /** The test files that also start programs, which may load more. */
  mayLoadUnseen?: string[];
  /** Project files that the runner itself loaded, such as its config. */
  sharedInputs: string[];
  /** Every test that `reaching` may name, as the same objects, and the variables that they read, named as inputs. */
  tests?: Test[];
  variables?: string[];
  unitsToSave?(): SavedUnit[];
  /** Grows during the run. */
  flakyTests(): Test[];
  skippedTests: Test[];
  /** Whether the tests were seen to use no port, path or process that another suite could use too. */
  isSelfContained?: boolean;
}

export interface TestedVerdict extends Verdict {
  /**
   * The units that decided it, and project paths that they used only with the mutant in place.
   * Undefined when the verdict may depend on any file.
   */
  evidence?: { units: string[]; inputs: string[] };
  /** Set when the whole test command decided it, which the warm engine may also resort to. */
  isFromSwap?: boolean;
}

/** For how long an engine expects to work on the mutants that it has yet to decide. Undefined while it cannot tell. */
export type Forecast = () => { seconds: number; mutants: number; secondsForAnother: number } | undefined;

/** Without `testFiles`, all that is known is that a command runs. */
export interface BaselineProgress {
  testFiles?: { done: number; total: number };
}
