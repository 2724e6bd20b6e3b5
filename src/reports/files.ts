import { relative } from "node:path";
import { ExitCode, messageOf, MutestError } from "../errors.ts";
import type { Log } from "../log.ts";
import type { Options } from "../options.ts";
import type { RunResult } from "../result.ts";
import { htmlReport } from "./html.ts";
import { jsonReport } from "./json.ts";
import { markdownReport } from "./markdown.ts";
import { outputsOf } from "./outputs.ts";
import { sarifReport } from "./sarif.ts";
import { plural } from "./text.ts";
import { addToBlacklist } from "./write-blacklist.ts";
import { batched, writeAtomically, writeStream } from "./write.ts";

const renderers = { json: jsonReport, html: htmlReport, markdown: markdownReport, sarif: sarifReport };

/** Writes each report, and the blacklist, that the options ask for. One that fails does not cost the others. */
export async function writeReportFiles(result: RunResult, options: Options, log: Log): Promise<void> {
  const failures: string[] = [];
  for (const { format, path } of outputsOf(options)) {
    try {
      const pieces = batched(renderers[format](result, options));
      if (path === "-") {
        await writeStream(process.stdout, pieces);
      } else {
        writeAtomically(path, pieces);
        log.info(`Wrote ${relative(options.cwd, path)}`);
      }
    } catch (error) {
      failures.push(`Cannot write --${format} ${path}: ${messageOf(error)}`);
    }
  }
  if (options.writeBlacklist !== undefined) {
    try {
      const count = addToBlacklist(options.writeBlacklist, result);
      log.info(`Added ${plural(count, "mutant")} to ${relative(options.cwd, options.writeBlacklist)}`);
    } catch (error) {
      failures.push(`Cannot write --write-blacklist ${options.writeBlacklist}: ${messageOf(error)}`);
    }
  }
  if (failures.length > 0) {
    throw new MutestError([...failures, "Mend that, and run mutest again."].join("\n"), ExitCode.incomplete);
  }
}
