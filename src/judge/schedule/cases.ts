// A case is a mutant on its way to a verdict. It is decided by its first kill, or when no unit is left for it to meet.
import type { Texts } from "../../instrument/texts.ts";
import type { Mutant } from "../../model/mutant.ts";
import { checkpointBeforeLoading } from "../../runtime/core/protocol.ts";
import type { Profile } from "../baseline/profile.ts";
import type { Reach } from "./reach.ts";
import type { Origin, Plan, TrialResult } from "./trial.ts";

export interface Case {
  mutant: Mutant;
  reaches: Reach[];
  /** The units that it has yet to meet. A unit is taken out for as long as a worker has its trial in hand. */
  todo: Map<Profile, Plan>;
  /** How many trials workers have in hand. A kill that waits for its control is one. */
  inHand: number;
  /** How many of those are such kills. */
  held: number;
  /** Of the units that it has passed. */
  results: TrialResult[];
  /** How often a trial of it has had to be made again. */
  retries: number;
  isDecided: boolean;
}

export const isWaitingFor = (each: Case, unit: Profile): boolean =>
  !each.isDecided && each.held === 0 && each.todo.has(unit);

export const isForked = ({ origin: { from } }: Plan): boolean => from === "probe" || from === "checkpoint";

/** `checkpoint` is the last quiet one, if there is any. */
export const originAt = (checkpoint: string | undefined): Origin =>
  checkpoint ? { from: "checkpoint", checkpoint } : { from: "start" };

/** Whether the baseline came by the mutant only for as long as the service was clean. */
export function needsCleanService(
  texts: Pick<Texts, "placed">,
  mutant: Mutant,
  { sharing }: Profile,
): boolean {
  const { probe, differs } = texts.placed(mutant);
  return !!sharing?.onlyWhenClean.includes(differs ?? probe);
}

/** The latest place from which the baseline could have forked the mutant. */
function firstOrigin(
  texts: Pick<Texts, "placed">,
  mutant: Mutant,
  { unit, exact, isRewritten }: Reach,
): Origin {
  const { fallbacks = {}, quietLoads } = unit.coverage;
  const { probe } = texts.placed(mutant).switch ?? {};
  if (exact || needsCleanService(texts, mutant, unit)) return { from: "start" };
  if (probe !== undefined && !isRewritten)
    return probe in fallbacks ? originAt(fallbacks[probe]) : { from: "probe", probe };
  return originAt(quietLoads?.includes(mutant.file) ? checkpointBeforeLoading(mutant.file) : undefined);
}

export function openCase(
  texts: Pick<Texts, "placed">,
  mutant: Mutant,
  reaches: Reach[],
  mayFork: boolean,
): Case {
  const plans = reaches.flatMap((reach): [Profile, Plan][] => {
    const origin: Origin = mayFork ? firstOrigin(texts, mutant, reach) : { from: "start" };
    return reach.mayDiffer && reach.unit.mode === "warm"
      ? [[reach.unit, { origin, exact: reach.exact || !!reach.isRewritten }]]
      : [];
  });
  return {
    mutant,
    reaches,
    todo: new Map(plans),
    inHand: 0,
    held: 0,
    results: [],
    retries: 0,
    isDecided: false,
  };
}
