import type { CheckedEdit } from "./program.ts";

export interface Question {
  file: string;
  edit: CheckedEdit;
  /** Checked only when the edit has an error. */
  withoutDeadCode: CheckedEdit[];
  /** Checked only when the edit has no error. If one compiles, the mutant changes nothing. */
  ifNeverNullish: CheckedEdit[];
}

/** The first error that a mutant brings in. */
export interface Rejection {
  message: string;
  /** Whether it compiles but for the code that it makes unreachable. */
  isInDeadCode: boolean;
}

/** The first message to the checking process gives the sources. Each later one is a mutant. */
export type Request = { root: string; texts: [file: string, text: string][] } | Question;

/** There is one answer for each mutant, in the order of asking. */
export type Reply =
  | { kind: "answer"; error?: Rejection }
  | { kind: "importers" }
  | { kind: "info" | "warn"; message: string }
  | { kind: "failure"; message: string };
