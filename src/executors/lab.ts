// Runs of single units on the warm engine, for the commands that ask something other than a verdict.
import type { Mutant } from "../model/mutant.ts";
import type { RunReply, RunRequest, Switch, TestRecord } from "../runtime/core/protocol.ts";
import { groupBy } from "../util/collections.ts";

export interface Experiment extends Pick<RunRequest, "unit" | "only" | "titles" | "study"> {
  /** Texts to put in place of some test files. */
  files?: Map<string, Buffer>;
  /** How much longer than the unit's tests it may take. */
  extraMs?: number;
}

export interface LabUnit {
  id: string;
  /** Empty for one that the baseline has left out. */
  tests: TestRecord[];
  usesService: boolean;
}

/** No run stops at a failure. One that dies, or takes too long, has no reply. */
export interface Lab {
  workers: number;
  units: LabUnit[];
  /** It is hit wherever the mutant's code runs. */
  probeOf(mutant: Mutant): number;
  switchOf(mutant: Mutant): Switch | undefined;
  /** The ids of the tests that reach a mutant, by unit. Undefined when only the whole test command can tell. */
  reach(mutant: Mutant): { unit: string; tests: string[]; mayDiffer: boolean }[] | undefined;
  run(experiment: Experiment, mutant?: Mutant): Promise<RunReply | undefined>;
  /** As `run` for each mutant. A reply may lack what came before its mutant first made a difference. */
  runEach(experiment: Experiment, mutants: Mutant[]): Promise<Map<Mutant, RunReply | undefined>>;
}

/** By unit: the mutants that may make a difference there, each with the tests that reach it. */
export function differingByUnit(
  lab: Lab,
  mutants: Mutant[],
): Map<string, { mutant: Mutant; tests: string[] }[]> {
  const pairs = mutants.flatMap((mutant) =>
    (lab.reach(mutant) ?? []).flatMap((each) => (each.mayDiffer ? { mutant, ...each } : [])),
  );
  return groupBy(pairs, ({ unit }) => unit);
}
