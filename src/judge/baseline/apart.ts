// Finds the units that give each worker its own part of a service, such as a database that is named by the worker's id.

import { ANY_WORKER_ID, OWN_WORKER_ID } from "../../executors/services.ts";
import { differsByWorker, isHeard } from "../../executors/warm/conversations.ts";
import { failuresOf, type UnitResult } from "../../executors/warm/result.ts";
import type { Worker } from "../../executors/warm/worker.ts";
import { isSameService, isShared, remembers, type Service } from "../../model/service.ts";
import { isPathInput } from "../../runtime/trace/inputs.ts";
import { type Diagnosis, isFailing } from "./diagnose.ts";
import type { BaselineSetup } from "./setup.ts";
import { record, type Surveyed } from "./survey.ts";
import type { Warmed } from "./warm-up.ts";

/** The id alone shows nothing: code often reads it only to know that it is under test. So two workers are compared. */
async function isApart(setup: BaselineSetup, { workers, startup }: Warmed, unit: Surveyed): Promise<boolean> {
  const [first, second] = workers;
  const { inputs, ownInputs } = unit.run.reply ?? {};
  const files = [...(inputs ?? ownInputs ?? []), ...startup.configFiles].filter(isPathInput);
  if (!first || !second || !setup.names(ANY_WORKER_ID, files)) return false;

  const runOn = (worker: Worker): Promise<UnitResult> => record(worker, setup.texts.instrumented, unit);
  second.admitted.add(unit.id);
  const theirs = await runOn(second).finally(() => second.admitted.delete(unit.id));
  if (failuresOf(theirs).length > 0) return false;
  // Any worker may have surveyed a unit that needs only a port or a temporary path.
  const wasOnFirst = unit.run.services?.some((each) => remembers(each) && isShared(each));
  const own = (wasOnFirst && unit.again) || (await runOn(first));
  const heard = [unit.run, own].map((run) => run?.reply?.conversation);

  function isOwn(service: Service): boolean {
    if (!isShared(service) || !theirs.services?.some((other) => isSameService(service, other))) return true;
    if (service.kind !== "server") return false;
    // Nobody asks for mutest's own variable in passing.
    if (!isHeard(service, heard[1])) return setup.names(OWN_WORKER_ID, files);
    return differsByWorker(service, heard, theirs.reply?.conversation, 1);
  }
  return failuresOf(own).length === 0 && (own.services ?? []).every(isOwn);
}

/** Nothing else may run at the same time. */
export async function withApartUnits(
  setup: BaselineSetup,
  warmed: Warmed,
  diagnoses: Diagnosis[],
): Promise<Diagnosis[]> {
  const all: Diagnosis[] = [];
  for (const diagnosis of diagnoses) {
    const { unit, always } = diagnosis;
    const surveyed = warmed.surveyed.find(({ id }) => id === unit.id);
    const { sharing } = unit;
    const apart =
      sharing &&
      surveyed &&
      !sharing.isApart &&
      !isFailing(always) &&
      (await isApart(setup, warmed, surveyed));
    all.push(apart ? { ...diagnosis, unit: { ...unit, sharing: { ...sharing, isApart: true } } } : diagnosis);
  }
  return all;
}
