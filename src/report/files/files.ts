import { appendFileSync, statSync } from "node:fs";
import { relative } from "node:path";
import { type Options, outputsOf, streamNamed } from "../../model/options.ts";
import type { RunResult } from "../../model/result.ts";
import { ExitCode, messageOf, MutestError } from "../../util/errors.ts";
import type { Log } from "../../util/log.ts";
import { plural } from "../../util/text.ts";
import { batched, writeAtomically, writeStream } from "../../util/write.ts";
import { htmlReport } from "./html.ts";
import { jsonReport } from "./json.ts";
import { markdownReport } from "./markdown.ts";
import { checkBlacklistPath, checkReportPath, isStepSummary } from "./outputs.ts";
import { sarifReport } from "./sarif.ts";
import { addToBlacklist, blacklistLines } from "./write-blacklist.ts";

const renderers = { json: jsonReport, html: htmlReport, markdown: markdownReport };

/** Writes each report, and the blacklist, that the options ask for. One that fails does not cost the others. */
export async function writeReportFiles(result: RunResult, options: Options, log: Log): Promise<void> {
  const failures: string[] = [];
  for (const { format, path } of outputsOf(options)) {
    try {
      const pieces = batched(
        format === "sarif" ? sarifReport(result, log.warn) : renderers[format](result, options),
      );
      const stream = streamNamed(path);
      if (stream) {
        await writeStream(process[stream], pieces);
        continue;
      }
      if (isStepSummary(format, path)) append(path, pieces);
      else writeAtomically(path, checkedLast(path, pieces));
      log.info(`Wrote ${relative(options.cwd, path)}`);
    } catch (error) {
      failures.push(`Cannot write --${format} ${path}: ${messageOf(error)}`);
    }
  }
  if (options.writeBlacklist !== undefined) {
    try {
      const count = await writeBlacklist(options.writeBlacklist, result, options.blacklist);
      log.info(`Added ${plural(count, "mutant")} to ${relative(options.cwd, options.writeBlacklist)}`);
    } catch (error) {
      failures.push(`Cannot write --write-blacklist ${options.writeBlacklist}: ${messageOf(error)}`);
    }
  }
  if (failures.length > 0) {
    throw new MutestError([...failures, "Mend that, and run mutest again."].join("\n"), ExitCode.incomplete);
  }
}

/** A file may have come since the run began. The check follows the last piece, just before the file is replaced. */
function* checkedLast(path: string, pieces: Iterable<string>): Generator<string> {
  yield* pieces;
  checkReportPath(path);
}

function append(path: string, pieces: Iterable<string>): void {
  appendFileSync(path, (statSync(path).size > 0 ? "\n" : "") + [...pieces].join(""));
}

async function writeBlacklist(path: string, result: RunResult, known: string[]): Promise<number> {
  const stream = streamNamed(path);
  if (!stream) {
    checkBlacklistPath(path, known);
    return addToBlacklist(path, result);
  }
  const lines = blacklistLines(result);
  await writeStream(process[stream], batched(lines, "\n"));
  return lines.length;
}
