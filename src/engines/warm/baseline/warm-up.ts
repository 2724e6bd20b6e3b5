import type { Unit } from "../../../worker/protocol.ts";
import type { UnitResult } from "../workers/result.ts";
// Starts the workers and surveys the units, or finds out that the tests cannot run warm.
import type { Startup } from "../workers/startup-processes.ts";
import type { Worker } from "../workers/worker.ts";
import type { BaselineSetup } from "./setup.ts";
import { survey, type Surveyed } from "./survey.ts";

/** The baseline rejects with this when the tests cannot run warm at all. */
export class WarmUnavailable extends Error {}

export interface Refused {
  state: "refused";
  reason: string;
}

export interface Started {
  state: "started";
  units: Unit[];
  /** By unit: a run that failed, in as much of the survey as was made. */
  failedRuns: ReadonlyMap<string, UnitResult>;
}

export interface Warmed extends Omit<Started, "state"> {
  state: "warmed";
  surveyed: Surveyed[];
  startup: Startup;
}

const refused = (reason: string): Refused => ({ state: "refused", reason });

export const warmUnits = (units: Unit[]): string[] =>
  units.filter(({ needsSwap }) => needsSwap === undefined).map(({ id }) => id);

async function startupOf({ all }: BaselineSetup, workers: Worker[]): Promise<Startup> {
  const replies = (await all(workers.map((worker) => worker.startup()))).filter((each) => each !== undefined);
  return {
    probes: replies.flatMap(({ probes }) => probes),
    inputs: [...new Set(replies.flatMap(({ inputs }) => inputs))],
    configFiles: [...new Set(replies.flatMap(({ configFiles }) => configFiles))],
    readByProcesses: new Map(replies.flatMap(({ readByProcesses }) => [...readByProcesses])),
    untraceableProcess: replies.map(({ untraceableProcess }) => untraceableProcess).find(Boolean),
    shared: replies.find(({ shared }) => shared)?.shared,
  };
}

function refusalOf({ untraceableProcess: command }: Startup): Refused | undefined {
  if (command === undefined) return undefined;
  return refused(
    `the config or global set-up starts \`${command}\`, and mutest cannot see whether that runs a source`,
  );
}

export async function startWorkers(setup: BaselineSetup, workers: Worker[]): Promise<Started | Refused> {
  const { all, texts } = setup;
  const units = new Map<string, Unit>();
  for (const reply of await all(workers.map((worker) => worker.start({ all: texts.probed })))) {
    if ("unavailable" in reply) return refused(reply.unavailable);
    for (const unit of reply.units) units.set(unit.id, unit);
  }
  const listed = [...units.values()];
  const reason = listed[0]?.needsSwap;
  if (reason !== undefined && warmUnits(listed).length === 0) return refused(reason);
  return (
    refusalOf(await startupOf(setup, workers)) ?? { state: "started", units: listed, failedRuns: new Map() }
  );
}

/** Still `started` when it was interrupted. */
export async function warmUp(
  setup: BaselineSetup,
  workers: Worker[],
  { units }: Started,
  interrupt?: AbortSignal,
): Promise<Started | Warmed | Refused> {
  const { surveyed, failedRuns, error } = await survey(setup, workers, warmUnits(units), interrupt);
  if (error !== undefined) return refused(error);
  const startup = await startupOf(setup, workers);
  if (interrupt?.aborted) return { state: "started", units, failedRuns };
  // A framework may put off part of its set-up until the first unit runs.
  return refusalOf(startup) ?? { state: "warmed", units, failedRuns, surveyed, startup };
}

/** Starts the workers anew and surveys every unit. Throws when the tests cannot run warm. */
export async function warmUpAgain(setup: BaselineSetup, workers: Worker[]): Promise<Warmed> {
  const started = await startWorkers(setup, workers);
  const warmed = started.state === "started" ? await warmUp(setup, workers, started) : started;
  if (warmed.state === "refused") throw new WarmUnavailable(warmed.reason);
  // Nothing can interrupt this survey.
  return warmed as Warmed;
}
