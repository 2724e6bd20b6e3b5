import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Config } from "../config/config.ts";
import { resolveOptions } from "../config/resolve.ts";
import { objectOrigin } from "../config/settings.ts";
import { checkThresholds } from "../config/thresholds.ts";
import { intervalOf } from "../model/estimate.ts";
import type { Options } from "../model/options.ts";
import { scoreOf } from "../model/score.ts";
import { writeReportFiles } from "../report/files/files.ts";
import { checkOutputs } from "../report/files/outputs.ts";
import { missData, missedThresholds } from "../report/parts/thresholds.ts";
import { createLog } from "../report/terminal/log.ts";
import { planRun } from "../run/plan.ts";
import { isFolder } from "../util/disk.ts";
import { usageError } from "../util/errors.ts";
import type { Log } from "../util/log.ts";
import { exitCodeOf } from "./exit-code.ts";
import { type MutantList, publisherFor, type Results, type TestedMutant } from "./results.ts";

/** These win over the config file, as flags do. Paths are relative to `cwd`. */
export interface ListOptions extends Config {
  /** Default: the working folder. */
  cwd?: string;
  /** A config file, or false for none. Default: the nearest. */
  config?: string | false;
  /** Takes the warnings and notes that the command writes to standard error. Without it they are dropped. */
  onMessage?(message: string): void;
}

export interface RunOptions extends ListOptions {
  /** Stops the run, which cleans up and then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called once for each mutant, with its final verdict. If it throws, the run stops and rejects with that error. */
  onVerdict?(mutant: TestedMutant, progress: { done: number; total: number }): void;
}

/** Tests the mutants, and writes the reports that the options ask for. */
export async function run({ signal, onVerdict, ...given }: RunOptions = {}): Promise<Results> {
  signal?.throwIfAborted();
  const { options, log } = await prepare(given, "run()");
  checkOutputs(options);
  checkThresholds(options);
  const failed = new AbortController();
  let publish = publisherFor([]);
  let progress = { done: 0, total: 0 };
  const { run: runStages } = await import("../run/run.ts");
  const result = await runStages(options, {
    log,
    signal: AbortSignal.any(signal ? [signal, failed.signal] : [failed.signal]),
    onStart(total, sources) {
      publish = publisherFor(sources);
      progress = { done: 0, total };
    },
    onVerdict(verdict) {
      progress = { done: progress.done + 1, total: progress.total + Number(!!verdict.lostKill) };
      try {
        if (!failed.signal.aborted) onVerdict?.(publish.tested(verdict), progress);
      } catch (error) {
        failed.abort(error);
      }
    },
  });
  failed.signal.throwIfAborted();
  if (options.exec !== false) await writeReportFiles(result, options, log);
  const { root, mutants, problems, flakyTests, skippedTests, verification } = result;
  return {
    root,
    mutants: mutants.map(publisherFor(result.sources).tested),
    score: scoreOf(mutants).value,
    exitCode: exitCodeOf(result, options),
    missedThresholds: missedThresholds(result, options.thresholds).map(missData),
    problems,
    flakyTests,
    skippedTests,
    ...(verification && { verification }),
    ...(result.unfinished && {
      partial: {
        pending: result.unfinished.pending.map(publisherFor(result.sources).mutant),
        interval: intervalOf(result),
      },
    }),
  };
}

/** The mutants that a run would take up, before type checks. No test runs. */
export async function listMutants(given: ListOptions = {}): Promise<MutantList> {
  const { options, log } = await prepare(given, "listMutants()");
  const { project, sources, mutants, problems } = await planRun(options, log);
  return { root: project.root, mutants: mutants.map(publisherFor(sources).mutant), problems };
}

async function prepare(
  { cwd = ".", config, onMessage, ...given }: ListOptions,
  caller: string,
): Promise<{ options: Options; log: Log }> {
  if (!isFolder(cwd)) {
    throw usageError(`${caller}: "cwd" must be a folder, and ${resolve(cwd)} is none.`);
  }
  const options = await resolveOptions(given, objectOrigin(realpathSync.native(cwd), caller), config);
  return {
    options,
    log: createLog(options, (text) => onMessage?.(stripVTControlCharacters(text).trimEnd())),
  };
}
