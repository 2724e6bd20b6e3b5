import type { Mutant as Planned } from "../model/mutant.ts";
import type { MutantResult } from "../model/result.ts";
import type { Source } from "../model/source.ts";
import { textsOf } from "../report/parts/view.ts";

// These shapes are public. They repeat the inner ones so that those can change.

export interface Mutant {
  checksum: string;
  /** From the project root, with forward slashes. */
  file: string;
  mutator: string;
  /** Lines and columns count from 1. The end is not included. */
  location: Record<"start" | "end", { line: number; column: number }>;
  original: string;
  replacement: string;
}

interface Test {
  file: string;
  name: string;
}

export interface TestedMutant extends Mutant {
  status: "killed" | "timeout" | "survived" | "no-coverage" | "skipped" | "ignored" | "error";
  /** The failure, the compiler's message, the filter's reason, or what went wrong. */
  reason?: string;
  /** Known on the warm engine. */
  killedBy?: Test;
  coveredBy?: Test[];
  /** With `since`: it lies outside the change and the score, and the base's tests detected it. */
  lostKill?: { killedBy?: Test };
}

export interface MutantList {
  /** The project root. */
  root: string;
  /** In order of file and position. */
  mutants: Mutant[];
  /** The files that could not be mutated. */
  problems: { file: string; message: string }[];
}

export interface Results extends MutantList {
  mutants: TestedMutant[];
  /** From 0 to 1. Undefined when there is nothing to score. */
  score: number | undefined;
  /** What the command would exit with: 0, 1 below `minScore` or a threshold, or 4 when the run is incomplete or `verify` fails. */
  exitCode: number;
  /** Those of `thresholds` that are not met, each by its key. Scores are from 0 to 1. */
  missedThresholds: { name: string; score: number; minScore: number }[];
  flakyTests: Test[];
  /** Left out by `skipFailingTests`. */
  skippedTests: Test[];
  /** Set when `maxTime` has left mutants untested. The whole score lies in the interval 95 times in 100. */
  partial?: { pending: Mutant[]; interval?: { low: number; high: number } };
  /** With `verify`. In `mutants`, swap's verdict has replaced each one that differed. */
  verification?: {
    checked: number;
    /** Verdicts of the sample whose tests swap could not run. */
    unchecked: number;
    differences: { checksum: string; before: TestedMutant["status"]; onSwap: TestedMutant["status"] }[];
  };
}

interface Publisher {
  mutant(mutant: Planned): Mutant;
  tested(result: MutantResult): TestedMutant;
}

export function publisherFor(sources: Source[]): Publisher {
  const textOf = textsOf(sources);
  const mutant = ({ checksum, file, mutator, location, start, end, replacement }: Planned): Mutant => {
    const original = textOf(file).slice(start, end);
    return { checksum, file, mutator, location, original, replacement };
  };
  const tested = (result: MutantResult): TestedMutant => {
    const { status, reason, killedBy, coveredBy, lostKill } = result;
    return { ...mutant(result), status, reason, killedBy, coveredBy, ...(lostKill && { lostKill }) };
  };
  return { mutant, tested };
}
