import { exitCodeOf } from "../api/exit-code.ts";
import type { Options } from "../model/options.ts";
import { createLog } from "../reports/log.ts";
import { createReporter } from "../reports/reporter.ts";
import { ExitCode } from "../util/errors.ts";
import { abortOnSignals } from "./interrupt.ts";

export async function testMutants(options: Options, stop: AbortController): Promise<number> {
  const { run } = await import("../pipeline/run.ts");
  abortOnSignals(stop);
  const { log, onStart, onBaseline, onVerdict, finish, close } = createReporter(options);
  try {
    const result = await run(options, { log, signal: stop.signal, onStart, onBaseline, onVerdict });
    if (options.exec !== false) await finish(result);
    else for (const { file, message } of result.problems) log.warn(`${file}: ${message}`);
    return exitCodeOf(result, options.minScore);
  } finally {
    close();
  }
}

export async function watch(
  options: Options,
  load: () => Promise<Options>,
  stop: AbortController,
): Promise<never> {
  const command = await import("../commands/watch/watch.ts");
  abortOnSignals(stop);
  return command.watch(options, load, stop.signal);
}

export async function merge(files: string[], options: Options): Promise<number> {
  const { mergeReports } = await import("../commands/merge.ts");
  const result = mergeReports(files);
  await createReporter(options).finish(result);
  return exitCodeOf(result, options.minScore);
}

export async function show(checksum: string, options: Options): Promise<number> {
  const { showMutant } = await import("../commands/show.ts");
  return print(await showMutant(checksum, options, createLog(options)));
}

export async function apply(checksum: string, options: Options): Promise<number> {
  const { applyToWorkingTree } = await import("../commands/apply.ts");
  return print(await applyToWorkingTree(checksum, options, createLog(options)));
}

function print(text: string): number {
  process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
  return ExitCode.done;
}
