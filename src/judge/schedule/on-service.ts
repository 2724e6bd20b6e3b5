// A mutant may leave something in a database, and every later run would meet that. So on a service, each run with a
// mutant has one without any just before it and just after it.

import { spoiltError } from "../../executors/services.ts";
import { asksTheSame, empties } from "../../executors/warm/conversations.ts";
import type { Paused } from "../../executors/warm/unit-run.ts";
import type { Mutant } from "../../model/mutant.ts";
import { isShared, nameServices } from "../../model/service.ts";
import type { Conversation } from "../../runtime/core/protocol.ts";
import type { Profile } from "../baseline/profile.ts";
import { attempter, type Attempter, type Bench, sourcesFor } from "./attempts.ts";
import { isForked, needsCleanService } from "./cases.ts";
import { lastingServices, noteUnsteady } from "./knowledge.ts";
import { isClean, mayRun, suspectsOf } from "./lane.ts";
import { failureByChance } from "./settle.ts";
import type { Attempt, Plan, TrialResult } from "./trial.ts";

/** A test may fail by chance, and a run that fails may also clean up. */
const triesBeforeGivingUp = 3;

const fromStart = (plan: Plan): Plan => (isForked(plan) ? { ...plan, origin: { from: "start" } } : plan);

/** An attempt that has no result, or the failure of a run without any mutant, or nothing if that has passed. */
async function control({ lane }: Bench, unit: Profile, attempt: Attempter): Promise<Attempt | undefined> {
  const tried = await attempt({});
  if (!("result" in tried) || tried.result.failure) return tried;
  lane.passed.set(unit, { after: lane.history.length, conversation: tried.result.conversation });
  return undefined;
}

/** Makes the unit that has failed without any mutant pass again, or throws. */
export async function mendServices(bench: Bench): Promise<void> {
  const { lane, knowledge, worker } = bench;
  const { spoilt: unit } = lane;
  if (!unit) return;
  lane.spoilt = undefined;
  const services = lastingServices(knowledge, unit);
  const suspects = suspectsOf(lane, unit);
  const attempt = attempter(bench, unit, { origin: { from: "new-process" }, exact: false });
  let failed = await control(bench, unit, attempt);
  if (failed && lane.history.length === 0 && !lane.isFirst) return void lane.barred.add(unit);
  if (failed) await worker.putBack({ all: sourcesFor(bench, unit) });
  for (let tries = 0; failed && tries < triesBeforeGivingUp; tries++)
    failed = await control(bench, unit, attempt);
  if (failed)
    throw spoiltError(
      lane,
      services,
      suspects,
      ("result" in failed && failed.result.failure?.message) || "They gave no result.",
    );

  // No mutant has run since it passed, so a failure now is a matter of chance.
  const byChance = knowledge.steady.has(unit.id) ? undefined : await failureByChance(attempt, undefined);
  if (byChance && byChance !== "unsure") noteUnsteady(knowledge, unit, byChance.test);
  if (byChance) lane.passed.delete(unit);
  else knowledge.steady.add(unit.id);
}

/** As `attempter`, for a unit that uses a service. */
export function attempterOnService(bench: Bench, unit: Profile, plan: Plan, paused?: Paused): Attempter {
  const { lane, knowledge, worker, texts } = bench;
  const attempt = attempter(bench, unit, plan, paused);
  const services = lastingServices(knowledge, unit);
  const canPutBack = lane.canPutBack || !services.some(isShared);
  const onCleanService: Attempt = { retry: { ...fromStart(plan), isOnCleanService: true } };

  /** A mutant that drops a filter fails on old rows that the original code never sees. */
  const mayHaveMetLeftovers = (before?: Conversation): boolean =>
    lane.canPutBack && !plan.isOnCleanService && !services.every((each) => empties(each, before));

  /** Undefined if the unit passes without any mutant. A worker can be mended only once its paused run is over. */
  async function check(): Promise<Attempt | undefined> {
    const failed = isClean(lane, unit) ? undefined : await control(bench, unit, attempt);
    if (!failed) return undefined;
    lane.spoilt = unit;
    paused?.abandon();
    if (!paused) await mendServices(bench);
    return failed;
  }

  /** What the earlier runs have left may have stood in for something that the mutant no longer does. */
  function afterPassing(result: TrialResult, mutant: Mutant, before?: Conversation): Attempt {
    const after = lane.passed.get(unit)?.conversation;
    const isMissed = needsCleanService(texts, mutant, unit);
    const isSame =
      !isMissed && services.every((each) => asksTheSame(each, result.conversation, before, after));
    if (plan.isOnCleanService || isSame) return { result };
    if (canPutBack) return onCleanService;
    const noVerdict = `${unit.id} comes by this code only while ${nameServices(services)} is clean. Give --reset a command that makes it so.`;
    return { result: isMissed ? { ...result, noVerdict } : result };
  }

  return async (what) => {
    if (paused?.isOver() || !mayRun(lane, knowledge, unit))
      return (paused?.abandon(), { retry: fromStart(plan) });
    await check();
    if (!isClean(lane, unit)) return { retry: fromStart(plan) };
    // Only a whole run is sure to tidy up.
    if (!("mutant" in what)) return attempt({});

    const before = lane.passed.get(unit)?.conversation;
    if (plan.isOnCleanService) await worker.putBack({ all: sourcesFor(bench, unit) });
    const runs = lane.history.length;
    const tried = await attempt(what);
    if (lane.history.length === runs) return tried;
    const spoilt = await check();
    if (!("result" in tried)) return tried;
    if (tried.result.failure) return mayHaveMetLeftovers(before) ? onCleanService : tried;
    if (spoilt && "result" in spoilt)
      return { defer: `it leaves something in ${nameServices(services)}, which a later test file may meet` };
    return afterPassing(tried.result, what.mutant, before);
  };
}
