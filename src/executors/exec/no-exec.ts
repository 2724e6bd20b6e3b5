import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Mutant } from "../../model/mutant.ts";
import type { Source } from "../../model/source.ts";
import { makeTempDir } from "../../sandbox/scratch-dir.ts";
import { remove, writing } from "../../util/files.ts";
import { mutatedBytes } from "../command.ts";

/** Writes each mutant to `<checksum>/<its path>` in a new temporary folder, which is left for the user. */
export function writeMutantsOnly(sources: Source[], mutants: Mutant[]): string {
  const byFile = new Map(sources.map((source) => [source.file, source]));
  const folder = makeTempDir("mutest-mutants-");
  try {
    writing(folder, () => {
      for (const mutant of mutants) {
        const path = join(folder, mutant.checksum, mutant.file);
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, mutatedBytes(byFile, mutant));
      }
    });
  } catch (error) {
    remove(folder);
    throw error;
  }
  return folder;
}
