// Runs each unit on the instrumented sources, to see what it reaches.

import { failuresOf, type UnitResult } from "../../executors/warm/result.ts";
import type { Worker } from "../../executors/warm/worker.ts";
import { compareText } from "../../util/collections.ts";
import { baselineError } from "../../util/errors.ts";
import { debugLine } from "./debug-line.ts";
import { type BaselineSetup, stopWorkers } from "./setup.ts";

/** A unit, and whether its runs skip idle time. */
export interface Timed {
  id: string;
  skipIdle: boolean;
}

export interface Surveyed extends Timed {
  run: UnitResult;
  /** A second run shows which of its ports, paths and files are the same each time. Most units need none. */
  again?: UnitResult;
}

export interface Survey {
  /** Complete only if there is no `error`, and it was not cut short. */
  surveyed: Surveyed[];
  /** A fault of a worker itself, which ends the survey. */
  error?: string;
  /** Set when it was to end at a unit that fails twice in a row, and has. The workers are then stopped. */
  isCutShort?: boolean;
}

/** A forked run in which no test ends for this long may be stuck, so a new process gets its turn. */
const forkedLimit = { ms: 120_000 };

/** One whole, unmutated, recorded run of a unit, with `all` in place of the sources. */
export async function record(
  worker: Worker,
  all: Map<string, Buffer>,
  { id, skipIdle }: Timed,
): Promise<UnitResult> {
  const request = { unit: id, ignore: [], record: [...all.keys()], skipIdle, overhears: true };
  let result = await worker.run({ all }, request, forkedLimit);
  if (result.wasShutOut) return result;
  if (result.earlyEnd?.cause === "time" || result.earlyEnd?.cause === "died")
    result = await worker.run({ all }, { ...request, needsNewProcess: true });
  const { reply } = result;
  const modules = reply?.recording?.checkedFiles;
  const checked = modules && (await worker.checkTypes({ all }, { unit: id, modules }));
  if (checked && "cause" in checked) return { ms: result.ms, earlyEnd: checked };
  const message = checked?.error ?? reply?.endless;
  if (message !== undefined) reply?.failures.push({ message });
  return result;
}

/** Whether a mutant may ever run with it. */
export function mayLoad({ reply }: UnitResult, target: string): boolean {
  return reply?.inputs?.includes(target) ?? !reply?.unopened?.includes(target);
}

export interface SurveyOptions {
  untilFailure: boolean;
  keepsRealTime: boolean;
  /** Whether anything that runs after a unit could meet the files that it leaves. */
  leftFilesMatter: boolean;
}

function needsSecondRun(run: UnitResult, targets: Iterable<string>, leftFilesMatter: boolean): boolean {
  const leavesFiles = leftFilesMatter && Object.keys(run.reply?.files?.left ?? {}).length > 0;
  return (leavesFiles || !!run.services?.length) && [...targets].some((target) => mayLoad(run, target));
}

/** Each such unit costs the worker a new start, and the units of a project tend to be alike. */
const shutOutsToRetire = 2;

export async function survey(
  setup: BaselineSetup,
  workers: Worker[],
  units: string[],
  { untilFailure, keepsRealTime, leftFilesMatter = true }: Partial<SurveyOptions> = {},
): Promise<Survey> {
  const { texts, onProgress } = setup;
  const waiting = units.values();
  const found: Survey = { surveyed: [] };
  /** Those that use a service, to which only the first worker is admitted. */
  const forFirst = new Set<string>();
  const isOver = (): boolean => found.error !== undefined || found.isCutShort === true;

  /** Undefined once the survey is over, and for a unit that is left to the first worker. */
  async function runOn(
    worker: Worker,
    unit: Timed,
    all = texts.instrumented,
  ): Promise<UnitResult | undefined> {
    const result = isOver() ? undefined : await record(worker, all, unit);
    if (!result || isOver()) return undefined;
    if (result.wasShutOut) {
      if (worker === workers[0])
        throw baselineError(`${unit.id} uses a service, and other tests are running.`);
      return void forFirst.add(unit.id);
    }
    setup.log.debug(debugLine(unit, result));
    if (!result.reply?.inputs) setup.onUntraceable?.(worker);
    if (result.earlyEnd?.cause === "error") found.error = result.earlyEnd.message;
    return isOver() ? undefined : result;
  }

  async function firstRun(worker: Worker, id: string): Promise<Surveyed | undefined> {
    const skipIdle = !setup.realTime && !keepsRealTime;
    const run = await runOn(worker, { id, skipIdle });
    const failed = run?.reply?.skippedMs ? run.reply.failures.length : 0;
    if (!run || (failed === 0 && run.reply?.needs !== "real-time")) return run && { id, skipIdle, run };
    const real = await runOn(worker, { id, skipIdle: false });
    if (!real || (run.reply?.needs !== "real-time" && failuresOf(real).length >= failed))
      return real && { id, skipIdle, run };
    setup.log.verbose(`${id} runs in real time, since it behaves otherwise when its idle time is skipped.`);
    return { id, skipIdle: false, run: real };
  }

  /** A red suite may have many slow failures, and the user is waiting to hear of the first. */
  async function endIfFailingAgain(worker: Worker, unit: Surveyed): Promise<void> {
    const again = await runOn(worker, unit, texts.originals);
    if (!again || failuresOf(again).length === 0) return;
    found.surveyed.push(unit);
    found.isCutShort = true;
    await stopWorkers(setup, workers);
  }

  async function take(worker: Worker, id: string): Promise<void> {
    const unit = await firstRun(worker, id);
    if (unit && untilFailure && failuresOf(unit.run).length > 0) await endIfFailingAgain(worker, unit);
    const needsAgain = unit && needsSecondRun(unit.run, texts.instrumented.keys(), leftFilesMatter);
    const again = needsAgain ? await runOn(worker, unit) : undefined;
    if (unit && !isOver() && !forFirst.has(id))
      onProgress?.(found.surveyed.push({ ...unit, again }), units.length);
  }

  async function takeShare(worker: Worker): Promise<void> {
    let shutOuts = 0;
    for (const id of waiting) {
      await take(worker, id);
      shutOuts = forFirst.has(id) ? shutOuts + 1 : 0;
      if (shutOuts === shutOutsToRetire) return;
    }
  }

  onProgress?.(0, units.length);
  await setup.all(workers.map(takeShare));
  for (const id of forFirst) await take((forFirst.delete(id), workers[0]!), id);
  found.surveyed.sort((a, b) => compareText(a.id, b.id));
  return found;
}
