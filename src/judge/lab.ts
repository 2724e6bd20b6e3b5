import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Experiment, Lab } from "../executors/lab.ts";
import type { Pool } from "../executors/pool.ts";
import type { UnitResult } from "../executors/warm/result.ts";
import type { Paused, RunArguments } from "../executors/warm/unit-run.ts";
import type { Worker } from "../executors/warm/worker.ts";
import type { Texts } from "../instrument/texts.ts";
import type { Mutant } from "../model/mutant.ts";
import { nameServices, remembers } from "../model/service.ts";
import type { Point, RunReply } from "../runtime/core/protocol.ts";
import { groupBy } from "../util/collections.ts";
import { incompleteError } from "../util/errors.ts";
import { swapOnlyProfile, type Profile } from "./baseline/profile.ts";
import { failureOf, limitFor, patientMs, withMutant } from "./schedule/attempts.ts";
import type { Scheduler } from "./schedule/scheduler.ts";

/** Another worker takes a share of a unit's mutants only if it gets this many. */
const leastShare = 12;

/** Lends each worker to one job at a time. */
function lender(
  workers: Worker[],
): <T>(needsFirst: boolean, job: (worker: Worker) => Promise<T>) => Promise<T> {
  const free = new Set(workers);
  const waiting: (() => void)[] = [];
  return async (needsFirst, job) => {
    const available = (): Worker | undefined =>
      workers.find((each, at) => free.has(each) && (at === 0 || !needsFirst));
    let worker;
    while (!(worker = available())) await new Promise<void>((wake) => waiting.push(wake));
    free.delete(worker);
    try {
      return await job(worker);
    } finally {
      free.add(worker);
      for (const wake of waiting.splice(0)) wake();
    }
  };
}

export function createLab(
  { all, context }: Pool,
  workers: Worker[],
  texts: Texts,
  { facts, reach }: Scheduler,
  mayFork: boolean,
): Lab {
  const lend = lender(workers);
  const profiles = new Map(facts.profiles.map((each) => [each.id, each]));
  const profileOf = (id: string): Profile =>
    profiles.get(id) ?? { ...swapOnlyProfile(id, ""), mode: "warm", untraceable: false, ms: 2000 };
  const ignore = [...facts.flaky, ...facts.skipped];
  /** The user's own text of each test file that an experiment has replaced. */
  const replaced = new Map<string, Buffer>();

  function argumentsFor(
    { files = new Map(), extraMs = 0, ...experiment }: Experiment,
    isRealTime = false,
  ): RunArguments {
    const unit = profileOf(experiment.unit);
    const skipIdle = unit.skipIdle && !isRealTime;
    const limits = { loops: unit.coverage.loops, patienceMs: patientMs(unit.ms + unit.skippedMs) };
    const sources = unit.needsOriginals ? texts.originals : texts.instrumented;
    for (const file of files.keys())
      if (!replaced.has(file)) replaced.set(file, readFileSync(join(context.project.root, file)));
    return [
      { all: replaced.size > 0 ? new Map([...replaced, ...sources, ...files]) : sources },
      { ...experiment, ignore, limits, skipIdle, countsAll: true },
      { ms: limitFor(unit, skipIdle, true).ms + extraMs },
    ];
  }

  const isExact = ({ unit }: Experiment, mutant: Mutant): boolean =>
    !!reach(mutant)?.some((each) => each.unit.id === unit && (each.exact || each.isRewritten));

  async function fromStart(worker: Worker, experiment: Experiment, mutant?: Mutant): Promise<UnitResult> {
    const needs = new Set<RunReply["needs"]>(mutant && isExact(experiment, mutant) ? ["text"] : []);
    for (;;) {
      const [plain, request, limit] = argumentsFor(experiment, needs.has("real-time"));
      const { view, trial } = mutant
        ? withMutant(texts, plain.all, mutant, needs.has("text"))
        : { view: plain, trial: {} };
      const result = await worker.run(
        view,
        { ...request, ...trial, needsNewProcess: needs.has("new-process") },
        limit,
      );
      const need = result.reply?.needs;
      if (!need || needs.has(need)) return result;
      needs.add(need);
    }
  }

  /** A later run would take what the mutant has left in a service for its own failure. */
  async function mendServices(worker: Worker, { unit }: Experiment, mutant: Mutant): Promise<void> {
    const services = profileOf(unit).sharing?.services.filter(remembers) ?? [];
    const fails = async (): Promise<boolean> => !!failureOf(await fromStart(worker, { unit }));
    if (services.length === 0 || !(await fails())) return;
    await worker.putBack({ all: texts.instrumented });
    if (await fails())
      throw incompleteError(
        `Mutant ${mutant.checksum} has left ${nameServices(services)} in a state that fails ${unit}. Put that right, and give --reset a command that does so.`,
      );
  }

  const run: Lab["run"] = (experiment, mutant) =>
    lend(!!profileOf(experiment.unit).sharing, async (worker) => {
      const { reply } = await fromStart(worker, experiment, mutant);
      if (mutant) await mendServices(worker, experiment, mutant);
      return reply;
    });

  /** Forks each mutant at its point, and gives an earlier point for those at which the run was not quiet. */
  async function forkAt(
    worker: Worker,
    experiment: Experiment,
    points: Map<Mutant, Point>,
    replies: Map<Mutant, RunReply | undefined>,
  ): Promise<Map<Mutant, Point>> {
    const [view, request, limit] = argumentsFor(experiment);
    const waiting = groupBy([...points.keys()], (mutant) => points.get(mutant)!);
    const earlier = new Map<Mutant, Point>();
    async function onPause(paused: Paused): Promise<undefined> {
      for (const mutant of waiting.get(paused.point) ?? []) {
        if (!paused.isQuiet && paused.checkpoint) earlier.set(mutant, paused.checkpoint);
        if (!paused.isQuiet || paused.isOver()) continue;
        const own = withMutant(texts, view.all, mutant, false);
        const child = await paused.fork(own.view, { ...own.trial, ignore }, limit!);
        if (child?.reply && !child.reply.needs) replies.set(mutant, child.reply);
      }
      waiting.delete(paused.point);
      if (waiting.size === 0) paused.abandon();
    }
    const { reply } = await worker.run(
      view,
      { ...request, pauseAt: [...waiting.keys()], expectedForks: points.size },
      limit,
      onPause,
    );
    // These never made a difference, so the run was theirs too.
    for (const mutant of reply && !reply.needs ? [...waiting.values()].flat() : [])
      if (typeof points.get(mutant) === "number") replies.set(mutant, reply);
    return earlier;
  }

  return {
    workers: workers.length,
    units: [...facts.kinds.keys()]
      .map(profileOf)
      .filter(({ mode }) => mode === "warm")
      .map(({ id, tests, sharing }) => ({
        id,
        tests: tests.filter((test) => !ignore.includes(test.id)),
        usesService: !!sharing,
      })),
    probeOf: (mutant) => texts.placed(mutant).probe,
    switchOf: (mutant) => texts.placed(mutant).switch,
    reach: (mutant) =>
      reach(mutant)?.map(({ unit, tests, mayDiffer }) => ({
        unit: unit.id,
        tests: tests.map(({ id }) => id),
        mayDiffer,
      })),
    run,
    async runEach(experiment, mutants) {
      const replies = new Map<Mutant, RunReply | undefined>();
      const forks = mayFork && !profileOf(experiment.unit).sharing;
      const forkable = mutants.filter(
        (mutant) => forks && texts.placed(mutant).switch && !isExact(experiment, mutant),
      );
      const shares = Math.min(workers.length, Math.ceil(forkable.length / leastShare));
      const share = async (own: Mutant[], worker: Worker): Promise<void> => {
        const probes = new Map(own.map((mutant) => [mutant, texts.placed(mutant).switch!.probe]));
        const earlier = await forkAt(worker, experiment, probes, replies);
        if (earlier.size > 0) await forkAt(worker, experiment, earlier, replies);
      };
      await all(
        Array.from({ length: shares }, (_, index) =>
          lend(false, (worker) =>
            share(
              forkable.filter((_each, at) => at % shares === index),
              worker,
            ),
          ),
        ),
      );
      await all(
        mutants
          .filter((mutant) => !replies.has(mutant))
          .map(async (mutant) => replies.set(mutant, await run(experiment, mutant))),
      );
      return replies;
    },
  };
}
