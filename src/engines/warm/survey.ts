import type { Pool } from "../pool.ts";
import { replyOf, type Timed } from "./profile.ts";
import type { Texts } from "./texts.ts";
import type { Worker } from "./worker.ts";

export interface Surveyed {
  id: string;
  probed: Timed;
  guarded: Timed;
}

/** One whole, unmutated, recorded run of a unit. */
export async function record(
  worker: Worker,
  all: Map<string, Buffer>,
  unit: string,
  ignore: string[] = [],
): Promise<Timed> {
  const started = performance.now();
  const outcome = await worker.run({ all }, { unit, ignore, record: [...all.keys()] });
  return { outcome, ms: performance.now() - started };
}

/**
 * Runs each unit twice in one process: with probes, to see what it reaches, and then as mutants will find it.
 * The second run shows whether the unit can be repeated, and whether anything of the first outlives it.
 */
export async function survey(
  pool: Pool,
  workers: Worker[],
  units: string[],
  texts: Texts,
): Promise<Surveyed[]> {
  const waiting = [...units];

  async function share(worker: Worker): Promise<Surveyed[]> {
    const taken: { id: string; probed: Timed; generation: number }[] = [];
    for (let id = waiting.shift(); id !== undefined; id = waiting.shift()) {
      const generation = worker.generation();
      taken.push({ id, generation, probed: await record(worker, texts.probed, id) });
    }
    const spoils = ({ probed }: { probed: Timed }): boolean =>
      !replyOf(probed) || !!replyOf(probed)?.contaminated;
    const clean = taken.filter((each) => !spoils(each));
    // A unit that spoiled the process took along what the ones before it had left there.
    for (const { id, generation } of clean)
      if (generation !== worker.generation()) await record(worker, texts.probed, id);

    const surveyed: Surveyed[] = [];
    for (const { id, probed } of [...clean, ...taken.filter(spoils)]) {
      surveyed.push({ id, probed, guarded: await record(worker, texts.guarded, id) });
    }
    return surveyed;
  }

  const surveyed = (await pool.all(workers.map(share))).flat();
  return surveyed.sort((a, b) => (a.id < b.id ? -1 : 1));
}
