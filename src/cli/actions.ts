import { exitCodeOf } from "../api/exit-code.ts";
import { checkThresholds } from "../config/thresholds.ts";
import type { Options } from "../model/options.ts";
import { createReporter } from "../report/reporter.ts";
import { createLog } from "../report/terminal/log.ts";
import { tellVerification } from "../report/terminal/verification.ts";
import { ExitCode } from "../util/errors.ts";
import { batched, writeStream } from "../util/write.ts";
import { abortOnSignals, isStopRequest } from "./interrupt.ts";
import { followRun } from "./so-far.ts";

export async function testMutants(options: Options, stop: AbortController): Promise<number> {
  const { run } = await import("../run/run.ts");
  abortOnSignals(stop);
  checkThresholds(options);
  const { finish, stopped, close, ...hooks } = createReporter(options);
  const { log } = hooks;
  const soFar = followRun(options, { ...hooks, signal: stop.signal, began: 0 });
  try {
    const result = await run(options, soFar.hooks).catch(async (error: unknown) => {
      if (isStopRequest(stop.signal.reason)) await stopped(...soFar.save());
      throw error;
    });
    if (options.exec !== false) await finish(result);
    else for (const { file, message } of result.problems) log.warn(`${file}: ${message}`);
    return exitCodeOf(result, options);
  } finally {
    close();
  }
}

export async function watch(
  options: Options,
  load: () => Promise<Options>,
  stop: AbortController,
): Promise<never> {
  const command = await import("../session/watch/watch.ts");
  abortOnSignals(stop);
  return command.watch(options, load, stop.signal);
}

export async function merge(files: string[], options: Options): Promise<number> {
  const { mergeReports } = await import("../commands/merge.ts");
  const result = mergeReports(files);
  checkThresholds(options, result);
  const { log, finish } = createReporter(options);
  if (result.verification) tellVerification(result.verification, result.mutants, log);
  await finish(result);
  return exitCodeOf(result, options);
}

export async function show(checksum: string | undefined, options: Options): Promise<number> {
  const log = createLog(options);
  if (checksum === undefined) {
    const { showFindings } = await import("../commands/show-findings.ts");
    await writeStream(process.stdout, batched(showFindings(options, log), "\n"));
    return ExitCode.done;
  }
  const { showMutant } = await import("../commands/show.ts");
  return print(await showMutant(checksum, options, log));
}

export async function apply(checksum: string, options: Options): Promise<number> {
  const { applyToWorkingTree } = await import("../commands/apply.ts");
  return print(await applyToWorkingTree(checksum, options, createLog(options)));
}

function print(text: string): number {
  process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
  return ExitCode.done;
}
