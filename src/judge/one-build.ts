import type { OneBuild } from "../executors/engine.ts";
import type { Undetected } from "../executors/swap/groups.ts";
import type { Mutant } from "../model/mutant.ts";
import { isDetected, isUndetected } from "../model/score.ts";
import type { ReachIndex } from "./schedule/reach.ts";
import type { Work } from "./schedule/scheduler.ts";

/** A real build may reject an edit that no test notices, so such a verdict waits in `undetected`. */
export function holdingUndetected(
  work: Work,
  isBuilt: (file: string) => boolean,
  undetected: Undetected,
): Work {
  return {
    ...work,
    report(mutant, verdict) {
      if (isBuilt(mutant.file) && isUndetected(verdict))
        undetected.set(mutant, { ...verdict, evidence: undefined });
      else work.report(mutant, verdict);
    },
  };
}

/** Where the build has no switch for an edit, only the tests that load none of its outputs can meet that warm. */
export function onOneBuild({ texts, sources, changing }: OneBuild, work: Work, reach: ReachIndex): Work {
  const isLeftOut = (mutant: Mutant): boolean => sources.has(mutant.file) && !texts.placed(mutant).builtInto;
  const directUnits = (mutant: Mutant): string[] =>
    (reach(mutant) ?? []).flatMap(({ unit }) =>
      unit.inputs?.some((file) => changing.has(file)) === false ? unit.id : [],
    );
  const buildAlone = (mutant: Mutant): void => work.defer(mutant, "the build has no switch for the edit");
  return {
    ...work,
    async next() {
      for (;;) {
        const mutant = await work.next();
        if (!mutant || !isLeftOut(mutant) || directUnits(mutant).length > 0) return mutant;
        const isUnreached = reach(mutant)?.length === 0 && !texts.placed(mutant).actsOnLoad;
        if (isUnreached) work.report(mutant, { status: "no-coverage" });
        else buildAlone(mutant);
      }
    },
    report(mutant, verdict) {
      const isDirectKill =
        isDetected(verdict) && verdict.evidence?.units.every((id) => directUnits(mutant).includes(id));
      if (isLeftOut(mutant) && !isDirectKill) buildAlone(mutant);
      else work.report(mutant, verdict);
    },
  };
}
