// Opens each suite of a plan on the warm engine in turn, for a command that makes runs of its own.

import type { Lab } from "../executors/lab.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import type { Suite } from "../model/suite.ts";
import { undoPreparations } from "./baseline/prepare.ts";
import { closeAll, inCopies } from "./copies.ts";
import type { Hooks } from "./hooks.ts";
import type { Plan } from "./plan.ts";
import { type Stage, stagesOf, withObservedRuns } from "./stages.ts";

export interface OpenSuite {
  suite: Suite;
  /** Those that the suite has a say on. */
  mutants: Mutant[];
  /** Undefined when the suite cannot run warm. */
  lab?: Lab;
  /** The folders of the copies, which no result should name. */
  scratchDir: string;
}

export async function withLabs(
  plan: Plan,
  given: Options,
  hooks: Hooks,
  work: (open: OpenSuite) => Promise<void>,
): Promise<void> {
  const options: Options = { ...given, cache: false, engine: undefined, exec: undefined, inPlace: false };
  await inCopies(plan, options, hooks, async (context) => {
    let stages: Stage[] = [];
    try {
      stages = await withObservedRuns(context, stagesOf(context), () => false);
      for (const stage of stages) {
        const { suite, mutants } = stage;
        if (!suite) continue;
        const ready = suite.swapReason ? undefined : await stage.open();
        await work({ suite, mutants, lab: ready?.engine.lab?.(), scratchDir: context.scratch.dir });
        await stage.close();
      }
    } finally {
      await closeAll([...stages, { close: () => undoPreparations(context) }], context.log);
    }
  });
}
