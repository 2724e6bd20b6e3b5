// Runs each unit with probes, to see what it reaches. One that reaches a mutant then runs again in the same process,
// as mutants will find it. That shows whether it can be repeated, and whether anything of the first run outlives it.
import { compareText } from "../../../util/collections.ts";
import { failuresOf, type UnitResult } from "../workers/result.ts";
import type { Worker } from "../workers/worker.ts";
import { debugLine } from "./debug-line.ts";
import { chooseTiming, probesHit } from "./idle-time.ts";
import { opensNoTarget } from "./profile.ts";
import { type BaselineSetup, stopWorkers } from "./setup.ts";

/** A unit, and whether its runs skip idle time. */
export interface Timed {
  id: string;
  skipIdle: boolean;
}

export interface Surveyed extends Timed {
  probed: UnitResult;
  /** Undefined for a unit that passed and reached nothing. */
  guarded?: UnitResult;
}

export interface Survey {
  /** Complete only if there is no `error`, and it was not cut short. */
  surveyed: Surveyed[];
  /** A fault of a worker itself, which ends the survey. */
  error?: string;
  /** Set when it was to end at a unit that fails twice in a row, and has. The workers are then stopped. */
  isCutShort?: boolean;
}

/** A unit that has had its first run. `generation` is that of the process, unless the run has ended it. */
interface Taken {
  unit: Surveyed;
  generation?: number;
}

/** A worker, and its units that wait for their second run. */
interface Share {
  worker: Worker;
  taken: Taken[];
}

/** One whole, unmutated, recorded run of a unit, with `all` in place of the sources. */
export function record(
  worker: Worker,
  all: Map<string, Buffer>,
  { id, skipIdle }: Timed,
): Promise<UnitResult> {
  return worker.run({ all }, { unit: id, ignore: [], record: [...all.keys()], skipIdle });
}

const endsProcess = ({ reply }: UnitResult): boolean => !reply || reply.contaminated !== undefined;

function loadsTarget({ texts }: BaselineSetup, { reply }: UnitResult): boolean {
  return !reply || (reply.inputs?.some((file) => texts.probed.has(file)) ?? !opensNoTarget(reply, texts));
}

/** Whether nothing in the run had to do with a mutant, so that it needs no second one. */
function reachesNothing({ texts }: BaselineSetup, run: UnitResult): boolean {
  const { reply } = run;
  if (!reply?.recording || reply.failures.length > 0) return false;
  const { textProbes, textFiles } = reply.recording;
  const isSeen = reply.inputs !== undefined || opensNoTarget(reply, texts);
  return isSeen && ![...probesHit(run), ...textProbes].some(texts.isReachProbe) && textFiles.length === 0;
}

export async function survey(
  setup: BaselineSetup,
  workers: Worker[],
  units: string[],
  untilFailure = false,
): Promise<Survey> {
  const { texts, onProgress } = setup;
  const waiting = units.values();
  const found: Survey = { surveyed: [] };
  const isOver = (): boolean => found.error !== undefined || found.isCutShort === true;
  let halves = 0;

  /** A worker puts off its second runs, so each counts as half a unit done. */
  function countHalf(): void {
    if (++halves % 2 === 0) onProgress?.(halves / 2, units.length);
  }

  /** Undefined once the survey is over. */
  async function run(worker: Worker, all: Map<string, Buffer>, unit: Timed): Promise<UnitResult | undefined> {
    const result = isOver() ? undefined : await record(worker, all, unit);
    if (!result || isOver()) return undefined;
    setup.log.debug(debugLine(unit, all === texts.probed, result));
    if (!result.reply?.inputs) setup.onUntraceable?.(worker);
    if (result.earlyEnd?.cause === "error") found.error = result.earlyEnd.message;
    return isOver() ? undefined : result;
  }

  async function probe(share: Share, unit: Timed): Promise<UnitResult | undefined> {
    const probed = await run(share.worker, texts.probed, unit);
    if (probed?.reply?.retained !== "changed" || !loadsTarget(setup, probed)) return probed;
    // Code that tells a dependency only what it does not know yet would not be reached here, but is in a plain run.
    await secondRuns(share, ({ generation }) => generation === share.worker.generation());
    share.worker.renew();
    return run(share.worker, texts.probed, unit);
  }

  async function firstRun(share: Share, id: string): Promise<Surveyed | undefined> {
    const skipIdle = !setup.realTime;
    const probed = await probe(share, { id, skipIdle });
    const isRealTime = !skipIdle || (probed?.reply !== undefined && !probed.reply.skippedMs);
    if (!probed || isRealTime || (!loadsTarget(setup, probed) && reachesNothing(setup, probed)))
      return probed && { id, skipIdle, probed };
    const again = (skips: boolean): Promise<UnitResult | undefined> => probe(share, { id, skipIdle: skips });
    const chosen = await chooseTiming(probed, again, texts.isReachProbe);
    if (chosen?.skipIdle === false)
      setup.log.verbose(`${id} runs in real time, since it behaves otherwise when its idle time is skipped.`);
    return chosen && { id, ...chosen };
  }

  async function secondRuns(share: Share, isDue: (each: Taken) => boolean): Promise<void> {
    const due = share.taken.filter(isDue);
    share.taken = share.taken.filter((each) => !due.includes(each));
    for (const { unit } of due) {
      const guarded = await run(share.worker, texts.guarded, unit);
      if (!guarded) return;
      found.surveyed.push({ ...unit, guarded });
      countHalf();
    }
  }

  /** A red suite may have many slow failures, and the user is waiting to hear of the first. */
  async function endIfFailingAgain(worker: Worker, unit: Surveyed): Promise<void> {
    const guarded = await run(worker, texts.guarded, unit);
    if (!guarded || failuresOf(guarded).length === 0) return;
    found.surveyed.push({ ...unit, guarded });
    found.isCutShort = true;
    await stopWorkers(setup, workers);
  }

  async function takeShare(worker: Worker): Promise<void> {
    const share: Share = { worker, taken: [] };
    for (const id of waiting) {
      const unit = await firstRun(share, id);
      if (unit && untilFailure && failuresOf(unit.probed).length > 0) await endIfFailingAgain(worker, unit);
      if (!unit || isOver()) return;
      countHalf();
      if (reachesNothing(setup, unit.probed)) {
        found.surveyed.push(unit);
        countHalf();
      } else {
        share.taken.push({ unit, generation: endsProcess(unit.probed) ? undefined : worker.generation() });
      }
    }
    // If the process was replaced, run the earlier units again: their second run must meet their leftovers.
    for (const { unit, generation } of share.taken) {
      if (generation !== undefined && generation !== worker.generation())
        await run(worker, texts.probed, unit);
    }
    await secondRuns(share, ({ generation }) => generation !== undefined);
    await secondRuns(share, () => true);
  }

  onProgress?.(0, units.length);
  await setup.all(workers.map(takeShare));
  found.surveyed.sort((a, b) => compareText(a.id, b.id));
  return found;
}
