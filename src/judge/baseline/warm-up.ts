// Starts the workers and surveys the units, or finds out that the tests cannot run warm.
import type { Startup } from "../../executors/warm/startup-processes.ts";
import type { Worker } from "../../executors/warm/worker.ts";
import type { Unit } from "../../runtime/core/protocol.ts";
import { fileOfUnit } from "../../runtime/core/test-id.ts";
import { compareText } from "../../util/collections.ts";
import type { Profile } from "./profile.ts";
import type { Restored } from "./saved-profiles.ts";
import { type BaselineSetup, stopWorkers } from "./setup.ts";
import { type Survey, survey } from "./survey.ts";

/** The baseline rejects with this when the tests cannot run warm at all. */
export class WarmUnavailable extends Error {}

export interface Started {
  workers: Worker[];
  units: Unit[];
  /** As in `StartReply`. */
  plainMayFail: boolean;
  lastWord?: string;
  sharesMemory?: boolean;
  startup: Startup;
  /** Why only one worker could start, if so. */
  serial?: string;
}

export interface Warmed extends Started, Omit<Survey, "error"> {
  /** Units that the cache knows, and how many others cannot reach a target. `units` are then the rest. */
  restored: Profile[];
  leftOut: number;
  kinds: Map<string, string | undefined>;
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
  let facts: Pick<Started, "lastWord" | "sharesMemory"> & { plainMayFail?: boolean } = {};
  for (const reply of await all(workers.map((worker) => worker.start({ all: texts.instrumented })))) {
    if ("unavailable" in reply) return startAlone(setup, workers, reply.unavailable);
    for (const unit of reply.units) units.set(unit.id, unit);
    facts = reply;
  }
  const { plainMayFail = false, lastWord, sharesMemory } = facts;
  const listed = [...units.values()];
  const reason = listed[0]?.needsSwap;
  if (reason !== undefined && warmUnits(listed).length === 0) throw new WarmUnavailable(reason);
  return {
    workers,
    units: listed,
    plainMayFail,
    lastWord,
    sharesMemory,
    startup: await startupOf(setup, workers),
  };
}

/** After a refusal, which another worker may have caused. */
async function startAlone(setup: BaselineSetup, workers: Worker[], reason: string): Promise<Started> {
  if (workers.length === 1 || !/EADDRINUSE|EEXIST|EBUSY/.test(reason)) throw new WarmUnavailable(reason);
  await stopWorkers(setup, workers);
  const started = await startWorkers(setup, workers.slice(0, 1));
  return { ...started, serial: `the global set-up cannot run twice at once (${reason})` };
}

/** The units that need no run. */
async function leaveOut(
  { job, restore, all }: BaselineSetup,
  { units, startup, workers }: Started,
): Promise<{ restored: Restored[]; unrelated: string[] }> {
  // Any test may call on a target that the global set-up has loaded, as through a server.
  const isInSetUp =
    startup.probes.length > 0 || startup.configFiles.some((file) => job?.targets.includes(file));
  if (!job || isInSetUp) return { restored: [], unrelated: [] };
  const restored = warmUnits(units).flatMap((id) => restore?.(id) ?? []);
  const known = new Set(restored.map(({ profile }) => profile.id));
  const unknown = units
    .map(({ id }) => id)
    .filter((id) => !known.has(id))
    .sort(compareText);
  // Neighbours import much the same, so each worker searches from one stretch of the sorted list.
  const size = Math.ceil(unknown.length / workers.length);
  const searches = workers.flatMap((worker, index) => {
    const share = unknown.slice(index * size, (index + 1) * size);
    return share.length > 0 ? worker.unrelated({ ...job, units: share }) : [];
  });
  return { restored, unrelated: (await all(searches)).flat() };
}

export async function warmUp(setup: BaselineSetup, started: Started, untilFailure = false): Promise<Warmed> {
  const { restored, unrelated } = await leaveOut(setup, started);
  const skipped = new Set([...unrelated, ...restored.map(({ profile }) => profile.id)]);
  const units = started.units.filter(({ id }) => !skipped.has(id));
  const { surveyed, error, isCutShort } = await survey(
    setup,
    started.workers,
    // A worker has one idle process, for one kind of unit.
    warmUnits(units.toSorted((a, b) => compareText(a.kind ?? "", b.kind ?? ""))),
    untilFailure,
  );
  if (error !== undefined) throw new WarmUnavailable(error);
  // A framework may put off part of its set-up until the first unit runs.
  const startup = await startupOf(setup, started.workers);
  // It also reads each test file to list it, which concerns only that file.
  const listedOnly = new Set(unrelated.map(fileOfUnit));
  const inputs = new Set([...startup.inputs, ...restored.flatMap(({ sharedInputs }) => sharedInputs)]);
  return {
    ...started,
    units,
    surveyed,
    isCutShort,
    kinds: new Map(started.units.map(({ id, kind }) => [id, kind])),
    restored: restored.map(({ profile }) => profile),
    leftOut: unrelated.length,
    startup: { ...startup, inputs: [...inputs].filter((file) => !listedOnly.has(file)) },
  };
}
