import type { Mutant } from "../model/mutant.ts";
import type { Stage } from "./stages.ts";

/** The mutants that tests reach which load or read one of the files. Where the engine cannot tell, all. */
export async function reachedThrough(stages: Stage[], files: string[]): Promise<Set<Mutant>> {
  const reached = new Set<Mutant>();
  const changed = new Set(files);
  for (const stage of stages) {
    const { baseline } = await stage.open();
    const affectsAll = baseline.sharedInputs.some((file) => changed.has(file));
    const affected = new Map<string, boolean>();
    for (const mutant of stage.mutants) {
      const units = baseline.reaching(mutant)?.units;
      for (const { id, inputs } of units ?? []) {
        if (!affected.has(id))
          affected.set(id, affectsAll || (inputs?.some((file) => changed.has(file)) ?? true));
      }
      if (units?.some(({ id }) => affected.get(id)) ?? true) reached.add(mutant);
    }
    // Stages share the sandboxes, so only one can be open.
    if (stages.length > 1) await stage.close();
  }
  return reached;
}
