// What `mutest suggest` has found. An example holds for as long as its source is unchanged.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Example, MutantResult } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import type { Source } from "../model/source.ts";
import { stateDir, statePath } from "../project/state.ts";
import { memoize } from "../util/collections.ts";
import { orElse } from "../util/disk.ts";
import { writeAtomically } from "../util/write.ts";
import { digestOf } from "./last-run.ts";

/** A test to add to a file. */
export interface Suggestion {
  file: string;
  /** The offset in the file's text at which it goes. */
  at: number;
  /** Indented, with line feeds. */
  code: string;
  /** The lines that the file lacks for it. */
  imports: string[];
  /** For a file that is yet to be made: the text that it starts with. */
  head?: string;
  /** The checksums of the mutants that it was seen to kill. */
  kills: string[];
}

export interface StoredExamples {
  /** By checksum, each with `digestOf` its source. */
  examples: Record<string, Example & { source: string }>;
  /** The latest search: a digest of what was asked and of the test files then, and its answer. */
  search?: { key: string; suggestions: Suggestion[]; isWritten: boolean };
}

const VERSION = 1;
const FILE = "examples.json";

/** A file that is missing, damaged or of another version holds none. */
export function readExamples(root: string): StoredExamples {
  const stored = orElse(
    () =>
      JSON.parse(readFileSync(join(statePath(root), FILE), "utf8")) as
        | (StoredExamples & { version: number })
        | null,
    null,
  );
  const isSound = (each: Example | null): boolean =>
    [each?.expression, each?.original, each?.test, each?.testFile].every((text) => typeof text === "string");
  return stored?.version === VERSION && stored.examples && Object.values(stored.examples).every(isSound)
    ? stored
    : { examples: {} };
}

export function saveExamples(root: string, stored: StoredExamples): void {
  writeAtomically(join(stateDir(root), FILE), [JSON.stringify({ ...stored, version: VERSION })]);
}

/** Gives a function that adds its example to an undetected mutant. */
export function exampleAdder(
  root: string,
  sources: Source[],
): <Result extends Pick<MutantResult, "checksum" | "file" | "status">>(
  mutant: Result,
) => Result & Pick<MutantResult, "example"> {
  const { examples } = readExamples(root);
  const digestFor = memoize((file: string) =>
    digestOf(sources.find((each) => each.file === file)?.text ?? ""),
  );
  return (mutant) => {
    const stored = examples[mutant.checksum];
    if (!stored || !isUndetected(mutant) || stored.source !== digestFor(mutant.file)) return mutant;
    const { source: _, ...example } = stored;
    return { ...mutant, example };
  };
}
