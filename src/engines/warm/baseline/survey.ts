// Runs each unit with probes, to see what it reaches. One that reaches a mutant then runs again in the same process,
// as mutants will find it. That shows whether it can be repeated, and whether anything of the first run outlives it.
import { compareText } from "../../../util/collections.ts";
import { failuresOf, type UnitResult } from "../workers/result.ts";
import type { Worker } from "../workers/worker.ts";
import { behavesAlike, probesHit, withHitsOf } from "./idle-time.ts";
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

/** One whole, unmutated, recorded run of a unit, with `all` in place of the sources. */
export function record(
  worker: Worker,
  all: Map<string, Buffer>,
  { id, skipIdle }: Timed,
): Promise<UnitResult> {
  return worker.run({ all }, { unit: id, ignore: [], record: [...all.keys()], skipIdle });
}

const endsProcess = ({ reply }: UnitResult): boolean => !reply || reply.contaminated !== undefined;

/** Whether nothing in the run had to do with a mutant, so that it needs no second one. */
function reachesNothing({ texts }: BaselineSetup, run: UnitResult): boolean {
  const { inputs, recording } = run.reply ?? {};
  if (!inputs || !recording || failuresOf(run).length > 0) return false;
  return (
    ![...probesHit(run), ...recording.textProbes].some(texts.isReachProbe) && recording.textFiles.length === 0
  );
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

  /** A worker makes all its first runs before any second one, so each counts as half a unit done. */
  function countHalf(): void {
    if (++halves % 2 === 0) onProgress?.(halves / 2, units.length);
  }

  /** Undefined once the survey is over. */
  async function run(worker: Worker, all: Map<string, Buffer>, unit: Timed): Promise<UnitResult | undefined> {
    const result = isOver() ? undefined : await record(worker, all, unit);
    if (!result || isOver()) return undefined;
    if (!result.reply?.inputs) setup.onUntraceable?.(worker);
    if (result.earlyEnd?.cause === "error") found.error = result.earlyEnd.message;
    return isOver() ? undefined : result;
  }

  async function probe(worker: Worker, unit: Timed): Promise<UnitResult | undefined> {
    const probed = await run(worker, texts.probed, unit);
    if (probed?.reply?.retained !== "changed" || !loadsTarget(probed)) return probed;
    // Code that tells a dependency only what it does not know yet would not be reached here, but is in a plain run.
    worker.renew();
    return run(worker, texts.probed, unit);
  }

  const loadsTarget = ({ reply }: UnitResult): boolean =>
    reply?.inputs?.some((file) => texts.probed.has(file)) ?? true;

  /** Idle time is skipped only for a unit that behaves the same when it is not. */
  async function firstRun(worker: Worker, id: string): Promise<Surveyed | undefined> {
    const skipIdle = !setup.realTime;
    const probed = await probe(worker, { id, skipIdle });
    const isRealTime = !skipIdle || (probed?.reply !== undefined && !probed.reply.skippedMs);
    if (!probed || isRealTime || (!loadsTarget(probed) && reachesNothing(setup, probed)))
      return probed && { id, skipIdle, probed };
    const real = await probe(worker, { id, skipIdle: false });
    if (!real || behavesAlike(probed, real, texts.isReachProbe))
      return real && { id, skipIdle, probed: withHitsOf(real, probed) };
    setup.log.verbose(`${id} runs in real time, since it behaves otherwise when its idle time is skipped.`);
    return { id, skipIdle: false, probed: real };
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
    const taken: { unit: Surveyed; generation: number }[] = [];
    for (const id of waiting) {
      const unit = await firstRun(worker, id);
      if (unit && untilFailure && failuresOf(unit.probed).length > 0) await endIfFailingAgain(worker, unit);
      if (!unit || isOver()) return;
      countHalf();
      if (reachesNothing(setup, unit.probed)) {
        found.surveyed.push(unit);
        countHalf();
      } else {
        taken.push({ unit, generation: worker.generation() });
      }
    }
    // If the process was replaced, run the earlier units again: their second run must meet their leftovers.
    const clean = taken.filter(({ unit }) => !endsProcess(unit.probed));
    for (const { unit, generation } of clean) {
      if (generation !== worker.generation()) await run(worker, texts.probed, unit);
    }
    for (const { unit } of [...clean, ...taken.filter((each) => endsProcess(each.unit.probed))]) {
      const guarded = await run(worker, texts.guarded, unit);
      if (!guarded) return;
      found.surveyed.push({ ...unit, guarded });
      countHalf();
    }
  }

  onProgress?.(0, units.length);
  await setup.all(workers.map(takeShare));
  found.surveyed.sort((a, b) => compareText(a.id, b.id));
  return found;
}
