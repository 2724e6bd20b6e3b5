import type { BaselineProgress, Forecast } from "../model/baseline.ts";
import { type Options, outputsOf } from "../model/options.ts";
import type { MutantResult, RunResult } from "../model/result.ts";
import { gateLine, scoreOf } from "../model/score.ts";
import type { Source } from "../model/source.ts";
import { findProject } from "../project/find.ts";
import type { Log } from "../util/log.ts";
import { duration, plural } from "../util/text.ts";
import { batched, writeStream } from "../util/write.ts";
import { writeReportFiles } from "./files/files.ts";
import { checkOutputs } from "./files/outputs.ts";
import { colorsFor } from "./parts/colors.ts";
import { lostKillsLine } from "./parts/lost-kills.ts";
import { harmlessLine } from "./parts/text.ts";
import { missedThresholds, missLine } from "./parts/thresholds.ts";
import { type Format, formatFor, type Stop } from "./terminal/formats.ts";
import { createLog } from "./terminal/log.ts";
import { createProgress } from "./terminal/progress.ts";

interface Reporter {
  log: Log;
  onStart(total: number, sources: Source[]): void;
  onMore(total: number): void;
  onTested(isUndetected: boolean): void;
  onForecast(forecast: Forecast | undefined): void;
  onBaseline(progress: BaselineProgress | undefined): void;
  onVerdict(result: MutantResult): void;
  /** Writes the report files and prints the results. It needs no earlier call. */
  finish(result: RunResult): Promise<void>;
  /** In place of `finish`: prints what a stopped run has found. It writes no report file. */
  stopped(partial: RunResult, stop: Stop): Promise<void>;
  /** Takes the progress bar away, however the run ended. */
  close(): void;
}

const SOONER =
  "For an answer sooner, give --max-time 10m, --since or fewer targets. After Ctrl-C, the verdicts so far stay in the cache.";

/** What to say of a score below `--min-score`, of each threshold that is missed, and of lost kills. */
export function gateLines(result: RunResult, { minScore, thresholds }: Options): string[] {
  return [
    gateLine(scoreOf(result.mutants), minScore) ?? [],
    missedThresholds(result, thresholds).map((miss) => missLine(miss, harmlessLine)),
    lostKillsLine(result, { minScore, thresholds }) ?? [],
  ].flat();
}

/** Throws a usage error when a report could not be written, so make it before the run. */
export function createReporter(options: Options): Reporter {
  checkOutputs(options);
  const out = outputsOf(options).some(({ path }) => path === "-") ? process.stderr : process.stdout;
  const { red, yellow } = colorsFor(process.stderr);
  const progress = createProgress(
    process.stderr,
    options.maxTime ? undefined : (seconds) => log.info(`This may take ${duration(seconds)} more. ${SOONER}`),
  );
  const log = createLog(options, (text) => progress.above(() => process.stderr.write(text)));
  const print = (lines: Iterable<string>, stream = out): Promise<void> =>
    writeStream(stream, batched(lines, "\n"));
  let live: Format | undefined;
  const printed = new Set<string>();
  const onMore = (total: number): void => void (options.quiet || progress.start(total));

  /** The verdicts that were not seen to arrive, as those of merged reports. */
  function* remaining({ verdict }: Format, { mutants }: RunResult): Generator<string> {
    if (verdict) for (const mutant of mutants) if (!printed.has(mutant.checksum)) yield* verdict(mutant);
  }

  return {
    log,
    onTested: progress.count,
    onForecast: progress.forecast,
    onMore,
    onStart(total, sources) {
      live = formatFor(options, out, findProject(options.cwd).root, sources);
      onMore(total);
    },
    onBaseline: (state) => void (options.quiet || progress.baseline(state)),
    onVerdict(result) {
      const lines = live?.verdict?.(result) ?? [];
      if (lines.length === 0) return;
      printed.add(result.checksum);
      progress.above(() => out.write(`${lines.join("\n")}\n`));
    },
    async finish(result) {
      progress.stop();
      const format = formatFor(options, out, result.root, result.sources);
      // The files come first, as a closed pipe may end the command. What they log belongs beside the score.
      const notes: string[] = [];
      try {
        await writeReportFiles(result, options, { ...log, info: (note) => notes.push(note) });
      } finally {
        await print(remaining(format, result));
        await print(format.results(result));
        for (const note of notes) log.info(note);
        await print(gateLines(result, options).map(red), process.stderr);
        await print(format.score(result));
      }
    },
    async stopped(partial, stop) {
      progress.stop();
      const format = formatFor(options, out, partial.root, partial.sources);
      await print(remaining(format, partial));
      await print(format.stopped(partial, stop));
      await print(stopLines(stop).map(yellow), process.stderr);
    },
    close: progress.stop,
  };
}

function stopLines({ done, total, resumes }: Stop): string[] {
  if (done === 0) return ["Stopped before any mutant was tested."];
  return [
    `Stopped after ${done} of ${plural(total, "mutant")}.`,
    resumes
      ? "The same command resumes the run: the verdicts so far are in the cache."
      : "No verdict of this run is in the cache, so the next one starts over.",
  ];
}
