// The commands that speak of the tests themselves.
import { exitCodeOf } from "../api/exit-code.ts";
import { auditLines } from "../commands/audit/lines.ts";
import type { SuggestRequest } from "../commands/suggest/suggest.ts";
import { type Options, outputsOf } from "../model/options.ts";
import { writeReportFiles } from "../report/files/files.ts";
import { colorsFor } from "../report/parts/colors.ts";
import { createView } from "../report/parts/view.ts";
import { createReporter } from "../report/reporter.ts";
import { createLog } from "../report/terminal/log.ts";
import { ExitCode } from "../util/errors.ts";
import { batched, writeStream } from "../util/write.ts";
import { abortOnSignals } from "./interrupt.ts";

export async function suggest(
  request: SuggestRequest,
  options: Options,
  stop: AbortController,
): Promise<number> {
  const command = await import("../commands/suggest/suggest.ts");
  abortOnSignals(stop);
  const lines = await command.suggest(request, options, { log: createLog(options), signal: stop.signal });
  await writeStream(process.stdout, batched(lines, "\n"));
  return ExitCode.done;
}

export async function audit(given: Options, stop: AbortController): Promise<number> {
  const command = await import("../commands/audit/audit.ts");
  const options: Options = {
    ...given,
    maxTime: undefined,
    shard: undefined,
    lostKills: false,
    markdown: undefined,
    sarif: undefined,
    writeBlacklist: undefined,
  };
  abortOnSignals(stop);
  const { log, onStart, onTested, onForecast, onBaseline, close } = createReporter(options);
  try {
    const result = await command.audit(
      options,
      { log, onStart, onTested, onForecast, onBaseline, signal: stop.signal },
      close,
    );
    await writeReportFiles(result, options, log);
    const out = outputsOf(options).some(({ path }) => path === "-") ? process.stderr : process.stdout;
    await writeStream(
      out,
      batched(auditLines(result, createView(result.root, options.cwd, result.sources, colorsFor(out))), "\n"),
    );
    return exitCodeOf(result, { ...options, minScore: undefined, thresholds: [] });
  } finally {
    close();
  }
}
