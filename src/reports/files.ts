import { ExitCode, messageOf, MutestError } from "../errors.ts";
import type { Options } from "../options.ts";
import type { RunResult } from "../result.ts";
import { jsonReport } from "./json.ts";
import { batched, writeAtomically, writeStream } from "./write.ts";

/** Writes each report that the options ask for. */
export async function writeReportFiles(result: RunResult, options: Options): Promise<void> {
  if (options.json === undefined) return;
  try {
    if (options.json === "-") await writeStream(process.stdout, batched(jsonReport(result)));
    else writeAtomically(options.json, batched(jsonReport(result)));
  } catch (error) {
    throw new MutestError(`Cannot write --json ${options.json}: ${messageOf(error)}`, ExitCode.incomplete);
  }
}
