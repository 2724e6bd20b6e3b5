// One worker's part of the services: which mutants have been there, and which units have passed since.

import type { UnitResult } from "../../executors/warm/result.ts";
import type { Mutant } from "../../model/mutant.ts";
import { remembers } from "../../model/service.ts";
import type { Conversation } from "../../runtime/core/protocol.ts";
import type { Profile } from "../baseline/profile.ts";
import { type Knowledge, lastingServices, sharingOf } from "./knowledge.ts";

export interface Lane {
  isFirst: boolean;
  /** The user's command. */
  reset?: string;
  /** Whether that, or the project's own set-up, does anything to the services that all share. */
  canPutBack: boolean;
  /** A mutant for each run that has used a service. */
  history: Mutant[];
  /** For each unit, its last run without any mutant that passed, and how long the history was then. */
  passed: Map<Profile, { after: number; conversation?: Conversation }>;
  /** A unit that has failed without any mutant, and is yet to be seen to. */
  spoilt?: Profile;
  /** The units for which the project has no part of a service with this worker's id. */
  barred: Set<Profile>;
}

export function createLane(facts: Pick<Lane, "isFirst" | "reset" | "canPutBack">): Lane {
  return { ...facts, history: [], passed: new Map(), barred: new Set() };
}

export function mayRun({ isFirst, barred }: Lane, knowledge: Knowledge, unit: Profile): boolean {
  return isFirst || (!barred.has(unit) && sharingOf(knowledge, unit)?.isApart !== false);
}

export const isClean = ({ passed, history }: Lane, unit: Profile): boolean =>
  passed.get(unit)?.after === history.length;

export function suspectsOf({ passed, history }: Lane, unit: Profile): Mutant[] {
  return [...new Set(history.slice(passed.get(unit)?.after ?? 0))];
}

/** Says whether the run has used a service that its unit was not known to use. It then shows nothing. */
export function noteServices(
  lane: Lane,
  knowledge: Knowledge,
  unit: Profile,
  { services = [], wasShutOut }: UnitResult,
  mutant?: Mutant,
): boolean {
  const lasting = services.filter(remembers);
  if (mutant && lasting.length > 0 && !wasShutOut) lane.history.push(mutant);
  const isNews =
    (wasShutOut && !lane.isFirst) || (lasting.length > 0 && lastingServices(knowledge, unit).length === 0);
  if (isNews)
    knowledge.sharing.set(unit, { onlyWhenClean: [], ...unit.sharing, services: lasting, isApart: false });
  return isNews;
}
