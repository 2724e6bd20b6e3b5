// Gives each mutant its verdict from the trials that the workers make, or hands it to the swap engine.

import { EventEmitter, once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { MutantQueue } from "../../executors/engine.ts";
import type { Pool } from "../../executors/pool.ts";
import { canReset } from "../../executors/services.ts";
import type { Worker } from "../../executors/warm/worker.ts";
import type { Texts } from "../../instrument/texts.ts";
import type { TestedVerdict } from "../../model/baseline.ts";
import { applyMutant, type Mutant } from "../../model/mutant.ts";
import { remembers } from "../../model/service.ts";
import { unlessAborted } from "../../util/abort.ts";
import { memoize } from "../../util/collections.ts";
import type { WarmFacts } from "../baseline/facts.ts";
import type { Profile } from "../baseline/profile.ts";
import { createAgenda } from "./agenda.ts";
import type { Bench } from "./attempts.ts";
import { type Conclude, runBatch } from "./batch.ts";
import { type Case, openCase } from "./cases.ts";
import { createForecaster } from "./forecast.ts";
import { createKnowledge, needsSwap, sharingOf } from "./knowledge.ts";
import { createLane, mayRun } from "./lane.ts";
import { doubtAbout, whyOnSwap, whyUnreachable } from "./last-word.ts";
import { indexReach, type Reach, type ReachIndex } from "./reach.ts";
import { isKill } from "./trial.ts";
import { detectedBy, undetectedBy } from "./verdicts.ts";

/** Where mutants come from, and where each goes: to `report` or to `defer`, exactly once. */
export interface Work {
  next: MutantQueue;
  report(mutant: Mutant, verdict: TestedVerdict): void;
  /** Takes a mutant that the warm engine cannot decide. With `passed`, only the other units that reach it are left. */
  defer(mutant: Mutant, why: string, passed?: Reach[]): void;
}

/** Tests mutants on any of the workers, and keeps what they learn together. */
export interface Scheduler {
  facts: WarmFacts;
  reach: ReachIndex;
  /** Test ids. It grows during the run. */
  flaky: ReadonlySet<string>;
  test(workers: Worker[], work: Work): Promise<void>;
  insideTestsMs(): number;
}

/** The type filter may still be at work. A batch is cheaper when it is large, so the first waits this long for it. */
const gatheringMs = 1500;
/** Each retry gets a slower way, or follows something that was learnt. Past this many for each unit, swap decides. */
const retriesForUnit = 6;

export function createScheduler(
  { context, all }: Pick<Pool, "context" | "all">,
  texts: Texts,
  facts: WarmFacts,
  mayFork: boolean,
): Scheduler {
  const { options, log, signal, sources, round } = context;
  const knowledge = createKnowledge(facts.flaky);
  const reach = indexReach(facts, texts);
  let insideTestsMs = 0;
  const forecaster = createForecaster(() => performance.now());
  const laneOf = memoize((worker: Worker) =>
    createLane({
      isFirst: worker === first,
      reset: options.reset,
      canPutBack: canReset(context) || facts.startup.services.some(remembers),
    }),
  );
  let first: Worker | undefined;

  /** On a service, swap follows each run with one without the mutant. */
  const swapMs = facts.profiles.reduce(
    (sum, unit) => sum + (unit.ms + unit.skippedMs) * (unit.sharing ? 2 : 1),
    0,
  );

  async function test(workers: Worker[], outer: Work): Promise<void> {
    const work: Work = {
      ...outer,
      defer(...args) {
        forecaster.noteDeferred(swapMs / workers.length);
        outer.defer(...args);
      },
    };
    const agenda = createAgenda(
      ({ mutant }) => (round?.wasUndetected ?? context.isUrgent)?.(mutant) ?? false,
      forecaster.msOfTrial,
    );
    first = workers[0];
    const changes = new EventEmitter().setMaxListeners(0);
    /** Those that have passed every unit, and wait for their verdict. */
    const undetected: Case[] = [];
    let isDrained = false;

    function decide(each: Case, tell: (mutant: Mutant) => void): void {
      each.isDecided = true;
      tell(each.mutant);
    }

    /** ts-jest fails a unit on a type error in any module that it loads, whatever values its tests meet. */
    async function typeVerdict(
      worker: Worker,
      { mutant, reaches }: Case,
    ): Promise<TestedVerdict | string | undefined> {
      const edit = { file: mutant.file, text: applyMutant(sources.get(mutant.file)?.text ?? "", mutant) };
      for (const { unit } of reaches) {
        const modules = unit.coverage.checkedFiles;
        const checked =
          modules &&
          (await worker.checkTypes({ all: texts.instrumented }, { unit: unit.id, modules, mutant: edit }));
        if (checked && "cause" in checked) return checked.message;
        if (checked?.error)
          return detectedBy({ unit, inputs: [], failure: { cause: "failed", message: checked.error } });
      }
      return undefined;
    }

    async function reportUndetected(worker: Worker, each: Case): Promise<void> {
      const { mutant, reaches, results } = each;
      const typed = await typeVerdict(worker, each);
      if (typeof typed === "object") return work.report(mutant, typed);
      const passed = reaches.filter(({ unit }) => !needsSwap(knowledge, unit));
      const onSwap = reaches.find(({ unit }) => needsSwap(knowledge, unit));
      const why = typed ?? doubtAbout(facts, results);
      if (why !== undefined) work.defer(mutant, why);
      else if (onSwap) work.defer(mutant, whyOnSwap(onSwap.unit), passed);
      else work.report(mutant, undetectedBy(reaches, results));
    }

    const hasPassedAll = ({ todo, inHand }: Case): boolean => todo.size === 0 && inHand === 0;

    function concluding(worker: Worker, unit: Profile): Conclude {
      return async (each, attempt) => {
        each.inHand -= 1;
        changes.emit("change");
        if (each.isDecided) return;
        if (attempt && "defer" in attempt) return decide(each, (mutant) => work.defer(mutant, attempt.defer));
        if (attempt && "retry" in attempt) {
          if (++each.retries > retriesForUnit * each.reaches.length)
            decide(each, (mutant) =>
              work.defer(mutant, `${unit.id} has given no result that holds, in many tries`),
            );
          return void each.todo.set(unit, attempt.retry);
        }
        const { result } = attempt ?? {};
        if (result) agenda.noteResult(each.mutant.file, unit, isKill(result));
        if (result && isKill(result))
          return decide(each, (mutant) => work.report(mutant, detectedBy(result)));
        if (result) each.results.push(result);
        if (!hasPassedAll(each)) return;
        each.isDecided = true;
        await reportUndetected(worker, each);
      };
    }

    async function drain(): Promise<void> {
      for (let mutant; (mutant = await unlessAborted(signal, work.next()));) {
        const reaches = reach(mutant);
        const each = reaches && openCase(texts, mutant, reaches, mayFork);
        if (each) forecaster.add(each);
        if (!each) work.defer(mutant, whyUnreachable(facts, texts, mutant));
        else if (hasPassedAll(each)) undetected.push(each);
        else agenda.add(each);
        changes.emit("change");
      }
      isDrained = true;
      changes.emit("change");
    }

    async function serve(worker: Worker, gathered: Promise<unknown>): Promise<void> {
      const lane = laneOf(worker);
      for (const { id, sharing } of facts.profiles) if (sharing?.isApart) worker.admitted.add(id);
      const bench: Bench = {
        worker,
        lane,
        texts,
        knowledge,
        skipped: facts.skipped,
        userLimitMs: options.execTimeout && options.execTimeout * 1000,
        log,
        // An idle worker may now find it worth joining in.
        onTrial: (...trial) => (forecaster.noteTrial(...trial), void changes.emit("change")),
        onResult: ({ reply }) => (insideTestsMs += reply?.insideTestsMs ?? 0),
      };
      const kindOf = (id = ""): string | undefined => facts.kinds.get(id);
      function ease(unit: Profile): number {
        if (!mayRun(lane, knowledge, unit)) return 0;
        const isOnlyHere = sharingOf(knowledge, unit)?.isApart === false;
        return (
          (isOnlyHere ? 16 : 1) *
          (worker.ran.has(unit.id) ? 2 : 1) *
          (kindOf(unit.id) === kindOf([...worker.ran].at(-1)) ? 4 : 1)
        );
      }
      await gathered;
      for (;;) {
        signal.throwIfAborted();
        const each = undetected.shift();
        const batch = each ? undefined : agenda.take(ease);
        if (each) await ((each.isDecided = true), reportUndetected(worker, each));
        else if (batch)
          await runBatch(bench, batch, concluding(worker, batch.unit)).finally(() => agenda.release(batch));
        else if (isDrained && agenda.isEmpty()) return;
        else await unlessAborted(signal, once(changes, "change"));
        if (batch) changes.emit("change");
      }
    }

    const draining = drain();
    const gathered = Promise.race([draining, sleep(gatheringMs, undefined, { ref: false })]);
    context.onForecast?.(forecaster.forecast);
    await all([draining, ...workers.map((worker) => serve(worker, gathered))]).finally(() =>
      context.onForecast?.(undefined),
    );
  }

  return { facts, reach, flaky: knowledge.flaky, test, insideTestsMs: () => insideTestsMs };
}
