import { ExitCode } from "../errors.ts";
import type { Options } from "../options.ts";
import { createReporter } from "../reports/reporter.ts";
import { passesGate, scoreOf } from "../reports/score.ts";
import type { RunResult } from "../result.ts";
import { run } from "../run.ts";
import { abortOnSignals } from "./interrupt.ts";

export async function testMutants(options: Options, stop: AbortController): Promise<number> {
  abortOnSignals(stop);
  const reporter = createReporter(options);
  try {
    const result = await run(options, {
      log: reporter.log,
      signal: stop.signal,
      onStart: (total, sources) => reporter.onStart(total, sources),
      onVerdict: (verdict) => reporter.onVerdict(verdict),
    });
    if (options.exec !== false) await reporter.finish(result);
    return exitCodeOf(result, options);
  } finally {
    reporter.close();
  }
}

export function exitCodeOf({ mutants, problems }: RunResult, { minScore }: Options): number {
  if (problems.length > 0 || mutants.some(({ status }) => status === "error")) return ExitCode.incomplete;
  return passesGate(scoreOf(mutants), minScore) ? ExitCode.done : ExitCode.belowMinScore;
}
