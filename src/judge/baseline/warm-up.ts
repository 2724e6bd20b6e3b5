// Starts the workers and surveys the units, or finds out that the tests cannot run warm.

import type { Startup } from "../../executors/warm/startup-processes.ts";
import type { Worker } from "../../executors/warm/worker.ts";
import { distinctServices } from "../../model/service.ts";
import type { Unit } from "../../runtime/core/protocol.ts";
import { fileOfUnit } from "../../runtime/core/test-id.ts";
import { compareText } from "../../util/collections.ts";
import { healthy, isTroubled } from "./diagnose.ts";
import { idleParts, wholesOf } from "./parts.ts";
import type { Profile } from "./profile.ts";
import type { Restored } from "./saved-profiles.ts";
import { type BaselineSetup, stopWorkers } from "./setup.ts";
import { mayLoad, type Survey, survey } from "./survey.ts";

/** The baseline rejects with this when the tests cannot run warm at all. */
export class WarmUnavailable extends Error {}

export interface Started {
  workers: Worker[];
  units: Unit[];
  /** As in `StartReply`. */
  plainMayFail: boolean;
  lastWord?: string;

  startup: Startup;
  /** Why only one worker could start, if so. */
  serial?: string;
}

export interface Warmed extends Started, Omit<Survey, "error"> {
  /** Units that the cache knows, and how many others cannot reach a target. `units` are then the rest. */
  restored: Profile[];
  leftOut: number;
  kinds: Map<string, string | undefined>;
  wholes: Map<string, string>;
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
    leavesProcess: replies.some(({ leavesProcess }) => leavesProcess),
    services: distinctServices(replies.flatMap(({ services }) => services)),
  };
}

export async function startWorkers(
  setup: BaselineSetup,
  workers: Worker[] = setup.workers,
): Promise<Started> {
  const { all, texts } = setup;
  const units = new Map<string, Unit>();
  const replies = await all(workers.map((worker) => worker.start({ all: texts.instrumented })));
  let facts: Pick<Started, "lastWord" | "serial"> & { plainMayFail?: boolean } = {};
  for (const reply of replies) {
    if ("unavailable" in reply && !reply.staysOut)
      return startAlone(setup, workers, reply.unavailable, "units" in replies[0]!);
    for (const unit of "units" in reply ? reply.units : []) units.set(unit.id, unit);
    facts = "units" in reply ? { ...facts, ...reply } : { ...facts, serial: reply.unavailable };
  }
  const { plainMayFail = false, lastWord, serial } = facts;
  const running = serial ? workers.slice(0, 1) : workers;
  const listed = [...units.values()];
  const reason = listed[0]?.needsSwap;
  if (reason !== undefined && warmUnits(listed).length === 0) throw new WarmUnavailable(reason);
  return {
    workers: running,
    units: listed,
    plainMayFail,
    lastWord,
    serial,
    startup: await startupOf(setup, running),
  };
}

/** After a refusal, which another worker may have caused. */
async function startAlone(
  setup: BaselineSetup,
  workers: Worker[],
  reason: string,
  hasFirstStarted: boolean,
): Promise<Started> {
  if (workers.length === 1 || !(hasFirstStarted || /EADDRINUSE|EEXIST|EBUSY/.test(reason)))
    throw new WarmUnavailable(reason);
  await stopWorkers(setup, workers);
  const started = await startWorkers(setup, workers.slice(0, 1));
  return { ...started, serial: `the global set-up cannot run twice at once (${reason})` };
}

/** A unit of many files is of use only where those cannot also run alone. */
function unitsBeside(files: string[], units: Unit[]): string[] {
  const parted = new Set(units.map(({ partOf }) => partOf));
  return units.flatMap(({ id, hasManyFiles }) =>
    (hasManyFiles ? parted.has(id) : !files.includes(fileOfUnit(id))) ? id : [],
  );
}

/** The units that need no run. */
async function leaveOut(
  { job, firstTests, restore, all }: BaselineSetup,
  { units, startup, workers }: Started,
): Promise<{ restored: Restored[]; unrelated: string[] }> {
  if (firstTests) return { restored: [], unrelated: unitsBeside(firstTests, units) };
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

/** A worker has one idle process, for one kind of unit. */
async function surveyByKind(
  setup: BaselineSetup,
  started: Started,
  units: Unit[],
  untilFailure: boolean,
): Promise<Survey> {
  const { workers, plainMayFail, startup } = started;
  const ids = warmUnits(units.toSorted((a, b) => compareText(a.kind ?? "", b.kind ?? "")));
  const found = await survey(setup, workers, ids, {
    untilFailure,
    keepsRealTime: startup.leavesProcess,
    leftFilesMatter: plainMayFail || new Set(wholesOf(started.units).values()).size > 1,
  });
  if (found.error !== undefined) throw new WarmUnavailable(found.error);
  return found;
}

/** `idle` are the parts that it has passed over. */
async function surveyWholesFirst(
  setup: BaselineSetup,
  started: Started,
  { units, restored }: { units: Unit[]; restored: Restored[] },
  untilFailure: boolean,
): Promise<Survey & { idle: string[] }> {
  const { job } = setup;
  const parts = job ? units.filter(({ partOf }) => partOf !== undefined) : [];
  const first = await surveyByKind(
    setup,
    started,
    units.filter((unit) => !parts.includes(unit)),
    untilFailure,
  );
  if (!job || parts.length === 0 || first.isCutShort) return { ...first, idle: [] };
  const passed = first.surveyed.filter((each) => !isTroubled(each)).map((each) => healthy(each).unit);
  const idle = idleParts(parts, [...passed, ...restored.map(({ profile }) => profile)], job.targets);
  const rest = await surveyByKind(
    setup,
    started,
    parts.filter(({ id }) => !idle.includes(id)),
    untilFailure,
  );
  return { ...rest, surveyed: [...first.surveyed, ...rest.surveyed], idle };
}

export async function warmUp(setup: BaselineSetup, started: Started, untilFailure = false): Promise<Warmed> {
  const { restored, unrelated: unnamed } = await leaveOut(setup, started);
  const unitsBut = (left: string[]): Unit[] => {
    const skipped = new Set([...left, ...restored.map(({ profile }) => profile.id)]);
    return started.units.filter(({ id }) => !skipped.has(id));
  };
  let unrelated = unnamed;
  const found = await surveyWholesFirst(
    setup,
    started,
    { units: unitsBut(unrelated), restored },
    untilFailure,
  );
  let { surveyed, isCutShort } = found;

  // A target that no test was seen to load may be loaded in a way that the search does not know.
  const isLoaded = (target: string): boolean =>
    surveyed.some(({ run }) => mayLoad(run, target)) ||
    restored.some(({ profile }) => profile.inputs?.includes(target));
  if (unrelated.length > 0 && !isCutShort && !setup.firstTests && !setup.job?.targets.every(isLoaded)) {
    const rest = await surveyByKind(
      setup,
      started,
      started.units.filter(({ id }) => unnamed.includes(id)),
      untilFailure,
    );
    [surveyed, isCutShort, unrelated] = [[...surveyed, ...rest.surveyed], rest.isCutShort, []];
  }
  const units = unitsBut([...unrelated, ...found.idle]);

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
    wholes: wholesOf(started.units),
    restored: restored.map(({ profile }) => profile),
    leftOut: unrelated.length + found.idle.length,
    startup: { ...startup, inputs: [...inputs].filter((file) => !listedOnly.has(file)) },
  };
}
