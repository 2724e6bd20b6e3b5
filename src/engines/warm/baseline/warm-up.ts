// Starts the workers and surveys the units, or finds out that the tests cannot run warm.
import type { Unit } from "../../../worker/protocol.ts";
import type { Startup } from "../workers/startup-processes.ts";
import type { Worker } from "../workers/worker.ts";
import { type BaselineSetup, stopWorkers } from "./setup.ts";
import { survey, type Surveyed } from "./survey.ts";

/** The baseline rejects with this when the tests cannot run warm at all. */
export class WarmUnavailable extends Error {}

export interface Started {
  workers: Worker[];
  units: Unit[];
  /** As in `StartReply`. */
  plainMayFail: boolean;
  startup: Startup;
  /** Why only one worker could start, if so. */
  serial?: string;
}

export interface Warmed extends Started {
  /** `units` are then those of the job. This counts the others, which cannot reach a target. */
  leftOut: number;
  surveyed: Surveyed[];
}

export const warmUnits = (units: Unit[]): string[] =>
  units.filter(({ needsSwap }) => needsSwap === undefined).map(({ id }) => id);

async function startupOf({ all }: BaselineSetup, workers: Worker[]): Promise<Startup> {
  const replies = (await all(workers.map((worker) => worker.startup()))).filter((each) => each !== undefined);
  const command = replies.map(({ untraceableProcess }) => untraceableProcess).find(Boolean);
  if (command !== undefined) {
    throw new WarmUnavailable(
      `the config or global set-up starts \`${command}\`, and mutest cannot see whether that runs a source`,
    );
  }
  return {
    probes: replies.flatMap(({ probes }) => probes),
    inputs: [...new Set(replies.flatMap(({ inputs }) => inputs))],
    configFiles: [...new Set(replies.flatMap(({ configFiles }) => configFiles))],
    readByProcesses: new Map(replies.flatMap(({ readByProcesses }) => [...readByProcesses])),
    shared: replies.find(({ shared }) => shared)?.shared,
  };
}

export async function startWorkers(
  setup: BaselineSetup,
  workers: Worker[] = setup.workers,
): Promise<Started> {
  const { all, texts } = setup;
  const units = new Map<string, Unit>();
  let plainMayFail = false;
  for (const reply of await all(workers.map((worker) => worker.start({ all: texts.probed })))) {
    if ("unavailable" in reply) return startAlone(setup, workers, reply.unavailable);
    for (const unit of reply.units) units.set(unit.id, unit);
    plainMayFail ||= reply.plainMayFail === true;
  }
  const listed = [...units.values()];
  const reason = listed[0]?.needsSwap;
  if (reason !== undefined && warmUnits(listed).length === 0) throw new WarmUnavailable(reason);
  return { workers, units: listed, plainMayFail, startup: await startupOf(setup, workers) };
}

/** After a refusal, which another worker may have caused. */
async function startAlone(setup: BaselineSetup, workers: Worker[], reason: string): Promise<Started> {
  if (workers.length === 1 || !/EADDRINUSE|EEXIST|EBUSY/.test(reason)) throw new WarmUnavailable(reason);
  await stopWorkers(setup, workers);
  const started = await startWorkers(setup, workers.slice(0, 1));
  return { ...started, serial: `the global set-up cannot run twice at once (${reason})` };
}

async function unitsOfJob({ job, workers }: BaselineSetup, { units, startup }: Started): Promise<Unit[]> {
  // Any test may call on a target that the global set-up has loaded, as through a server.
  const isInSetUp =
    startup.probes.length > 0 || startup.configFiles.some((file) => job?.targets.includes(file));
  if (!job || isInSetUp) return units;
  const unrelated = new Set(await workers[0].unrelated({ ...job, units: units.map(({ id }) => id) }));
  return units.filter(({ id }) => !unrelated.has(id));
}

export async function warmUp(setup: BaselineSetup, started: Started): Promise<Warmed> {
  const units = await unitsOfJob(setup, started);
  const { surveyed, error } = await survey(setup, started.workers, warmUnits(units));
  if (error !== undefined) throw new WarmUnavailable(error);
  // A framework may put off part of its set-up until the first unit runs.
  const startup = await startupOf(setup, started.workers);
  return { ...started, units, leftOut: started.units.length - units.length, surveyed, startup };
}
