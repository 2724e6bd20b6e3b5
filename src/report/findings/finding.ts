import type { MutantResult } from "../../model/result.ts";
import type { Sentence } from "./gaps/sentence.ts";

/** One thing that no test checks. */
export interface Gap {
  /** The mutant that shows it best. */
  mutant: MutantResult;
  sentence: Sentence;
}

/** The undetected mutants of one file that have one cause. */
export interface Finding {
  /** Code that no test reaches, a function whose whole body can go unnoticed, a table of data, or a line. */
  kind: "unreached" | "function" | "table" | "line";
  /** In order of position. */
  mutants: MutantResult[];
  /** The first is the finding's place, and the edit that is shown. */
  gaps: [Gap, ...Gap[]];
  /** Whether a mutant of it is in changed code. */
  isChanged: boolean;
  /** The test file to extend, from the project root. */
  testFile?: string;
  /** The calls of its function in that file, if they are few, and their arguments are plain. */
  calls?: string[];
}
