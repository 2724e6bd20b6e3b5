import type { Mutant } from "./mutant.ts";
import type { Source } from "./source.ts";

export type Status = "killed" | "timeout" | "survived" | "no-coverage" | "skipped" | "ignored" | "error";

export interface Test {
  /** From the project root, with forward slashes. */
  file: string;
  /** The titles of its suites and its own, joined with " > ". */
  name: string;
}

export function distinctTests(tests: Iterable<Test>): Test[] {
  return [...new Map([...tests].map((test) => [`${test.file}\0${test.name}`, test])).values()];
}

export interface Verdict {
  status: Status;
  /** The failure, the compiler's message, the filter's reason, or what went wrong. */
  reason?: string;
  /** Known on the warm engine, when a test failed rather than a hook or an import. */
  killedBy?: Test;
  /** The tests that reach the mutant. Known on the warm engine. */
  coveredBy?: Test[];
}

export interface MutantResult extends Mutant, Verdict {
  /** Set for a mutant outside the change that the base's tests detected, and that is now undetected. It is not scored. */
  lostKill?: { killedBy?: Test };
  /** In an audit: all the tests that fail with it. */
  killers?: Test[];
  /** For an undetected mutant, once `mutest suggest` has found one. */
  example?: Example;
}

/** Proof that a mutant differs from the original. The expression and the values are code. */
export interface Example {
  expression: string;
  original: string;
  /** Undefined when the mutant has no such value. */
  mutated?: string;
  /** A test that passes with the original and fails with the mutant, and the file that it is for. */
  test: string;
  testFile: string;
}

export interface AuditedTest extends Test {
  ms: number;
  kills: number;
  /** The checksums of the mutants that only this test kills. */
  uniqueKills: string[];
  /** All such tests can go together without the loss of a kill. */
  isRedundant: boolean;
}

/** What `--max-time` has left. */
export interface Unfinished {
  pending: Mutant[];
  /** The verdicts that were drawn by chance, and so speak for the pending mutants. */
  sample: { detected: number; undetected: number };
}

/** A file that could not be mutated. It makes the run incomplete. */
export interface FileProblem {
  file: string;
  message: string;
}

/** What `--verify` found. */
export interface Verification {
  checked: number;
  /** Verdicts of the sample whose tests swap could not run. */
  unchecked: number;
  differences: { checksum: string; before: Status; onSwap: Status }[];
}

export interface RunResult {
  /** The project root. */
  root: string;
  /** The text that each result's offsets refer to. */
  sources: Source[];
  /** In order of file and position. */
  mutants: MutantResult[];
  problems: FileProblem[];
  /** In a workspace, its members. */
  packages: { name?: string; dir: string }[];
  /** Tests that both passed and failed on the same code. Their failures killed nothing. */
  flakyTests: Test[];
  /** Tests that failed at the baseline and were left out, with `skipFailingTests`. */
  skippedTests: Test[];
  verification?: Verification;
  /** With `--since`: the checksums of the undetected mutants that the change touches. */
  changed?: string[];
  /** With `--since`: a sentence on where lost kills were looked for. */
  lostKillScope?: string;
  unfinished?: Unfinished;
  /** In an audit: the tests that reach a mutant. */
  audit?: AuditedTest[];
  /** The globs of `--tests`, from the root. */
  tests?: string[];
  /** `plan` is a digest of all the shards' sources and mutants together. */
  shard?: { index: number; total: number; plan: string };
}

/** The reason of a survivor that needed no run, since it behaves as the original does in every test. */
export const NEVER_DIFFERS = "No test gives this code a value that tells the mutant from the original.";
