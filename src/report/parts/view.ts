import { join } from "node:path";
import type { Mutant } from "../../model/mutant.ts";
import type { Test } from "../../model/result.ts";
import type { Source } from "../../model/source.ts";
import { pathFrom } from "../../util/paths.ts";
import type { Colors } from "./colors.ts";
import { diffLines, type DiffShape } from "./diff.ts";
import { frameLines } from "./frame.ts";
import { clip, harmless, harmlessLine, testTitle } from "./text.ts";

/** How mutants are shown on one terminal. All but `fromCwd` give text that is harmless there. */
export interface View {
  colors: Colors;
  /** From the working folder, so that a terminal can link it. */
  fromCwd(file: string): string;
  path(file: string): string;
  place(mutant: Mutant): string;
  test(test: Test): string;
  diff(mutant: Mutant, shape: DiffShape): string[];
  /** The same under a header that names the file. */
  fileDiff(mutant: Mutant, shape: DiffShape): string[];
  /** The code with the edit marked, in at most `width` columns. */
  frame(mutant: Mutant, width: number): string[];
}

export function textsOf(sources: readonly Source[]): (file: string) => string {
  const texts = new Map(sources.map(({ file, text }) => [file, text]));
  return (file) => texts.get(file) ?? "";
}

export function placeOf({ file, location: { start } }: Mutant, path = file): string {
  return `${path}:${start.line}:${start.column}`;
}

export function createView(root: string, cwd: string, sources: readonly Source[], colors: Colors): View {
  const textOf = textsOf(sources);
  const fromCwd = (file: string): string => pathFrom(cwd, join(root, file));
  const path = (file: string): string => harmlessLine(fromCwd(file));
  const paints = { "@": colors.cyan, "-": colors.red, "+": colors.green, " ": colors.dim };
  const diff = (mutant: Mutant, shape: DiffShape): string[] =>
    diffLines(textOf(mutant.file), mutant, shape).map((line) =>
      paints[line[0] as keyof typeof paints](harmless(line)),
    );
  return {
    colors,
    fromCwd,
    path,
    place: (mutant) => placeOf(mutant, path(mutant.file)),
    test: (test) => harmlessLine(clip(testTitle(test, fromCwd), 300)),
    diff,
    frame: (mutant, width) => frameLines(textOf(mutant.file), mutant, width, colors),
    fileDiff: (mutant, shape) => [
      `--- ${path(mutant.file)}`,
      `+++ ${path(mutant.file)}`,
      ...diff(mutant, shape),
    ],
  };
}
