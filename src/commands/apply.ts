import { accessSync, constants } from "node:fs";
import { join } from "node:path";
import { applyMutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import { encodeText } from "../model/source.ts";
import { colorsFor } from "../report/parts/colors.ts";
import { FULL_DIFF } from "../report/parts/diff.ts";
import { createView } from "../report/parts/view.ts";
import { messageOf, usageError } from "../util/errors.ts";
import type { Log } from "../util/log.ts";
import { writeAtomically } from "../util/write.ts";
import { findMutant } from "./find-mutant.ts";

/** Writes one mutant into the user's file, and says what changed. Every byte outside the edit stays. */
export async function applyToWorkingTree(checksum: string, options: Options, log: Log): Promise<string> {
  const { root, source, mutant } = await findMutant(checksum, options, log);
  const view = createView(root, options.cwd, [source], colorsFor(process.stdout));
  const path = join(root, source.file);
  try {
    accessSync(path, constants.W_OK);
    writeAtomically(path, [encodeText(applyMutant(source.text, mutant), source.encoding)]);
  } catch (error) {
    throw usageError(`Cannot write ${view.path(source.file)}: ${messageOf(error)}. The file is unchanged.`);
  }
  return [
    ...view.fileDiff(mutant, FULL_DIFF),
    "",
    `Applied ${mutant.checksum} at ${view.place(mutant)}. Undo this edit when you are done.`,
  ].join("\n");
}
