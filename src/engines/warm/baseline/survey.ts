// Runs each unit twice in one process: with probes, to see what it reaches, and then as mutants will find it.
// The second run shows whether the unit can be repeated, and whether anything of the first outlives it.
import { compareText } from "../../../util/collections.ts";
import { failuresOf, type UnitResult } from "../workers/result.ts";
import type { Worker } from "../workers/worker.ts";
import type { BaselineSetup } from "./setup.ts";

export interface Surveyed {
  id: string;
  probed: UnitResult;
  guarded: UnitResult;
  /** A run that failed in an earlier survey, which was interrupted. */
  earlier?: UnitResult;
}

export interface Survey {
  /** Complete only if the survey was not interrupted and has no `error`. */
  surveyed: Surveyed[];
  /** By unit: a run that failed. */
  failedRuns: Map<string, UnitResult>;
  /** A fault of a worker itself, which ends the survey. */
  error?: string;
}

/** One whole, unmutated, recorded run of a unit, with `all` in place of the sources. */
export function record(worker: Worker, all: Map<string, Buffer>, unit: string): Promise<UnitResult> {
  return worker.run({ all }, { unit, ignore: [], record: [...all.keys()] });
}

const endsProcess = ({ reply }: UnitResult): boolean => !reply || reply.contaminated !== undefined;

/** A worker makes all its first runs before any second one, so each run counts as half a unit done. */
function progressCounter({ onProgress }: BaselineSetup, total: number): () => void {
  let runs = 0;
  onProgress?.(0, total);
  return () => {
    runs += 1;
    if (runs % 2 === 0) onProgress?.(runs / 2, total);
  };
}

export async function survey(
  setup: BaselineSetup,
  workers: Worker[],
  units: string[],
  interrupt?: AbortSignal,
): Promise<Survey> {
  const { texts } = setup;
  const waiting = units.values();
  const found: Survey = { surveyed: [], failedRuns: new Map() };
  const countRun = progressCounter(setup, units.length);
  const isOver = (): boolean => interrupt?.aborted === true || found.error !== undefined;

  /** Undefined once the survey is over. A run that was under way then may have been cut short, so it is dropped. */
  async function run(worker: Worker, all: Map<string, Buffer>, id: string): Promise<UnitResult | undefined> {
    const result = isOver() ? undefined : await record(worker, all, id);
    if (!result || isOver()) return undefined;
    if (result.earlyEnd?.cause === "error") found.error = result.earlyEnd.message;
    if (failuresOf(result).length > 0) found.failedRuns.set(id, result);
    return result;
  }

  async function takeShare(worker: Worker): Promise<void> {
    const taken: { id: string; probed: UnitResult; generation: number }[] = [];
    for (const id of waiting) {
      let generation = worker.generation();
      let probed = await run(worker, texts.probed, id);
      // Code that tells a dependency only what it does not know yet would not be reached here, but is in a plain run.
      if (probed?.reply?.retained === "changed") {
        worker.renew();
        generation = worker.generation();
        probed = await run(worker, texts.probed, id);
      }
      if (!probed) return;
      taken.push({ id, generation, probed });
      countRun();
    }
    // If the process was replaced, run the earlier units again: their second run must meet their leftovers.
    const clean = taken.filter(({ probed }) => !endsProcess(probed));
    for (const { id, generation } of clean) {
      if (generation !== worker.generation()) await run(worker, texts.probed, id);
    }
    for (const { id, probed } of [...clean, ...taken.filter((each) => endsProcess(each.probed))]) {
      const guarded = await run(worker, texts.guarded, id);
      if (!guarded) return;
      found.surveyed.push({ id, probed, guarded });
      countRun();
    }
  }

  await setup.all(workers.map(takeShare));
  found.surveyed.sort((a, b) => compareText(a.id, b.id));
  return found;
}
