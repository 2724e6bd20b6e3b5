import type { ts } from "ts-morph";
import type { Options } from "../../model/options.ts";
import type { Candidate } from "../candidates.ts";
import type { Identified } from "../checksum.ts";
import type { Token } from "../tokens.ts";
import type { ImportOf } from "./imports.ts";

interface FilterInput {
  file: string;
  /** With the markup of a component, which the tree lacks. */
  text: string;
  tree: ts.SourceFile;
  comments: Token[];
  importOf: ImportOf;
  /** One for each mutant that the run has in the file, in the order of the mutators. */
  candidates: Identified[];
  options: Pick<Options, "loggingCalls">;
}

/** Sets aside mutants that no test should be written for. */
export interface NoiseFilter {
  /** As `--disable-filter` takes it. */
  name: string;
  /** Any other filter meets a template as a tree of its own. */
  judgesWholeFiles?: boolean;
  /** Looks at a file once. The result gives the reason to ignore a mutant, if there is one. */
  open(input: FilterInput): (candidate: Candidate) => string | undefined;
}
