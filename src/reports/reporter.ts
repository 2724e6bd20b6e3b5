import { findingsOf } from "../findings/findings.ts";
import { surroundingsOf } from "../findings/surroundings.ts";
import type { BaselineProgress } from "../model/baseline.ts";
import { type Options, outputsOf } from "../model/options.ts";
import type { MutantResult, RunResult } from "../model/result.ts";
import { gateLine, scoreLines, scoreOf } from "../model/score.ts";
import type { Source } from "../model/source.ts";
import { findProject } from "../project/find.ts";
import type { Log } from "../util/log.ts";
import { batched, writeStream } from "../util/write.ts";
import { classicLines } from "./classic.ts";
import { colorsFor, isTerminal } from "./colors.ts";
import { writeReportFiles } from "./files.ts";
import { annotationLines } from "./github.ts";
import { createLog } from "./log.ts";
import { checkOutputs } from "./outputs.ts";
import { caveatLines, prettyLines } from "./pretty.ts";
import { createProgress } from "./progress.ts";
import { layoutFor, summaryLines } from "./summary.ts";
import { createView, type View } from "./view.ts";

interface Reporter {
  log: Log;
  onStart(total: number, sources: Source[]): void;
  onBaseline(progress: BaselineProgress | undefined): void;
  onVerdict(result: MutantResult): void;
  /** Writes the report files and prints the results. It needs no earlier call. */
  finish(result: RunResult): Promise<void>;
  /** Takes the progress bar away, however the run ended. */
  close(): void;
}

/** Throws a usage error when a report could not be written, so make it before the run. */
export function createReporter(options: Options): Reporter {
  checkOutputs(options);
  const out = outputsOf(options).some(({ path }) => path === "-") ? process.stderr : process.stdout;
  const format = options.format ?? (isTerminal(out) ? "summary" : "pretty");
  const colors = colorsFor(out);
  const progress = createProgress(process.stderr);
  const log = createLog(options, (text) => progress.above(() => process.stderr.write(text)));
  /** Set when classic lines are printed as the verdicts arrive. */
  let live: View | undefined;

  function* resultLines(result: RunResult): Generator<string> {
    const view = createView(result.root, options.cwd, result.sources, colors);
    if (format === "github") yield* annotationLines(result);
    if (format === "summary") {
      const findings = findingsOf(result, surroundingsOf(result));
      yield* summaryLines(result, findings, view, layoutFor(out, options.allFindings));
    } else if (format !== "classic") yield* prettyLines(result, view);
    else if (!live) for (const mutant of result.mutants) yield* classicLines(mutant, view);
    yield* caveatLines(result, view);
  }

  return {
    log,
    onStart(total, sources) {
      if (format === "classic")
        live = createView(findProject(options.cwd).root, options.cwd, sources, colors);
      if (!options.quiet) progress.start(total);
    },
    onBaseline: (state) => void (options.quiet || progress.baseline(state)),
    onVerdict(result) {
      progress.count(result);
      const lines = live ? classicLines(result, live) : [];
      if (lines.length > 0) progress.above(() => out.write(`${lines.join("\n")}\n`));
    },
    async finish(result) {
      progress.stop();
      const score = scoreOf(result.mutants);
      const gate = gateLine(score, options.minScore);
      // The files come first, as a closed pipe may end the command. What they log belongs beside the score.
      const notes: string[] = [];
      try {
        await writeReportFiles(result, options, { ...log, info: (note) => notes.push(note) });
      } finally {
        await writeStream(out, batched(resultLines(result), "\n"));
        for (const note of notes) log.info(note);
        if (gate) await writeStream(process.stderr, [`${colorsFor(process.stderr).red(gate)}\n`]);
        await writeStream(out, batched(scoreLines(score), "\n"));
      }
    },
    close: progress.stop,
  };
}
