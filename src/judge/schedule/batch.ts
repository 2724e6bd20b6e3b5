// Takes a batch of mutants through one unit. The unit runs once without any mutant, and each mutant is forked from
// that run just before it would first make a difference. The run's passing is the control for their kills.

import type { UnitResult } from "../../executors/warm/result.ts";
import type { Paused } from "../../executors/warm/unit-run.ts";
import type { Point } from "../../runtime/core/protocol.ts";
import { addTo } from "../../util/collections.ts";
import { mayBeFlaky } from "../baseline/profile.ts";
import type { Batch } from "./agenda.ts";
import { attempter, type Bench, failureOf, limitFor, requestFor, skipsIdle, sourcesFor } from "./attempts.ts";
import { type Case, isForked, isWaitingFor, originAt } from "./cases.ts";
import { lastingServices, mindsPauses, needsSwap, noteUnsteady } from "./knowledge.ts";
import { mayRun } from "./lane.ts";
import { attempterOnService, mendServices } from "./on-service.ts";
import { failureByChance, settle } from "./settle.ts";
import { type Attempt, isKill, type Kill, type Plan, type TrialFailure } from "./trial.ts";

/** Takes the end of a trial that a worker had in hand. A kill has had its control. */
export type Conclude = (each: Case, attempt: Attempt | undefined) => Promise<void>;

interface Held {
  each: Case;
  plan: Plan;
  kill: Kill;
  at: number;
}

/** A kill that waits is lost if the run is interrupted, so runs from the start get their control after this many. */
const startsInBatch = 24;
/** For the same reason, a forked kill waits no longer than this for its parent, beside what a control would cost. */
const longestHoldMs = 1000;

/** Finds out why the unit has failed without any mutant, so that it does not mislead again. */
async function explainFailure(
  bench: Bench,
  { unit }: Batch,
  failure: TrialFailure,
  hasPaused: boolean,
): Promise<void> {
  const { knowledge, worker } = bench;
  // A mutant may have spoilt the framework, or have narrowed what the tests may reach.
  worker.restart();
  const control = attempter(bench, unit, { origin: { from: "new-process" }, exact: false });
  const again = await failureByChance(control, failure.test);
  if (again) noteUnsteady(knowledge, unit, again === "unsure" ? undefined : again.test);
  else if (hasPaused) knowledge.upsets.set(unit, (knowledge.upsets.get(unit) ?? 0) + 1);
  else if (mayBeFlaky(unit, failure.test)) noteUnsteady(knowledge, unit, failure.test);
}

export async function runBatch(bench: Bench, batch: Batch, conclude: Conclude): Promise<void> {
  const { unit, cases } = batch;
  const { knowledge, worker, texts } = bench;
  const planOf = (each: Case): Plan | undefined =>
    isWaitingFor(each, unit) && mayRun(bench.lane, knowledge, unit) ? each.todo.get(unit) : undefined;
  const waitsForFork = (each: Case): boolean =>
    isForked(planOf(each) ?? { origin: { from: "start" }, exact: false });
  /** Undefined for one that gets its real text. */
  const probeOf = ({ mutant }: Case, { exact }: Plan): number | undefined =>
    exact ? undefined : texts.placed(mutant).switch?.probe;
  /** There each run with a mutant has controls of its own. */
  const isOnService = lastingServices(knowledge, unit).length > 0;
  let held: Held[] = [];
  let hasPaused = false;
  let lastEarlyControl = 0;

  function take(each: Case): void {
    each.todo.delete(unit);
    each.inHand += 1;
  }

  async function tryCase(each: Case, plan: Plan, paused?: Paused): Promise<void> {
    take(each);
    const began = performance.now();
    const attempt = await settle(
      knowledge,
      (isOnService ? attempterOnService : attempter)(bench, unit, plan, paused),
      {
        mutant: each.mutant,
        plan,
      },
    );
    const kill = "result" in attempt && isKill(attempt.result) ? attempt.result : undefined;
    bench.onTrial(unit, performance.now() - began, kill !== undefined);
    // For a run from the start that nothing can upset, this job's baseline was the control.
    const needsControl = paused || unit.origin === "cache" || mayBeFlaky(unit, kill?.failure.test);
    if (!kill || !needsControl || isOnService) return conclude(each, attempt);
    each.held += 1;
    held.push({ each, plan, kill, at: performance.now() });
  }

  async function release(some: Held[], attemptOf: (one: Held) => Attempt): Promise<void> {
    held = held.filter((one) => !some.includes(one));
    for (const one of some) {
      one.each.held -= 1;
      await conclude(one.each, attemptOf(one));
    }
  }

  const unlessFlaky = ({ kill, plan }: Held): Attempt =>
    knowledge.flaky.has(kill.failure.test ?? "") && !kill.failure.isToldApart
      ? { retry: plan }
      : { result: kill };
  const awaitedTests = (): string[] | undefined => {
    const tests = held.map(
      ({ kill }) => kill.failure.test ?? (kill.failure.cause === "failed" ? undefined : []),
    );
    return tests.includes(undefined) ? undefined : (tests.flat() as string[]);
  };

  if (needsSwap(knowledge, unit)) {
    for (const each of cases.filter(planOf)) await (take(each), conclude(each, undefined));
    return;
  }
  if (mindsPauses(knowledge, unit))
    for (const each of cases.filter(waitsForFork))
      each.todo.set(unit, { ...planOf(each)!, origin: { from: "start" } });

  let starts = 0;
  for (const each of cases) {
    const plan = planOf(each);
    if (plan && !isForked(plan) && starts++ < startsInBatch) await tryCase(each, plan);
  }

  const armed = cases.filter(waitsForFork);
  await mendServices(bench);
  const byPoint = new Map<Point, Case[]>();
  for (const each of armed) {
    const plan = planOf(each)!;
    const { origin } = plan;
    // One that is to fork at a checkpoint must do so before its probe is hit.
    const probe = probeOf(each, plan);
    if (probe !== undefined) addTo(byPoint, probe, each);
    if (origin.from === "checkpoint") addTo(byPoint, origin.checkpoint, each);
  }
  /** Those for which this run has come too far, or that another worker had in hand when it was time. */
  const missed = new Set<Case>();
  const isArmed = (each: Case): boolean => !missed.has(each) && waitsForFork(each);

  /** Hundreds of mutants may fork before the run has passed one more test. A child without any is as good a control. */
  async function releaseOverdue(paused: Paused): Promise<void> {
    const waitedMs = performance.now() - Math.max(held[0]?.at ?? Infinity, lastEarlyControl);
    if (waitedMs < longestHoldMs + 8 * unit.ms || paused.isOver()) return;
    const control = await attempter(
      bench,
      unit,
      { origin: { from: "checkpoint", checkpoint: "" }, exact: false },
      paused,
    )({ until: awaitedTests() });
    lastEarlyControl = performance.now();
    if ("result" in control && !control.result.failure) await release(held, unlessFlaky);
  }

  async function onPause(paused: Paused): Promise<string[] | null | undefined> {
    hasPaused = true;
    const passed = new Set(paused.passed);
    await release(
      held.filter(({ kill }) => passed.has(kill.failure.test ?? "")),
      unlessFlaky,
    );
    for (const each of byPoint.get(paused.point) ?? []) {
      const plan = isArmed(each) && planOf(each);
      missed.add(each);
      if (!plan || paused.isOver()) continue;
      if (paused.isQuiet) await tryCase(each, plan, paused).then(() => releaseOverdue(paused));
      else
        each.todo.set(unit, {
          ...plan,
          origin: originAt(probeOf(each, plan) === undefined ? undefined : paused.checkpoint),
        });
    }
    while (armed.length > 0 && !isArmed(armed.at(-1)!)) armed.pop();
    if (isOnService && armed.length === 0) paused.abandon();
    return armed.length > 0 ? undefined : (awaitedTests() ?? null);
  }

  function runUnit(pauseAt?: Point[]): Promise<UnitResult> {
    const skipIdle = skipsIdle(bench, unit);
    const request = {
      ...requestFor(bench, unit, skipIdle),
      pauseAt,
      expectedForks: pauseAt && armed.length,
      until: pauseAt ? undefined : awaitedTests(),
    };
    const limits = request.limits && { ...request.limits, totalMs: undefined };
    const view = { all: sourcesFor(bench, unit) };
    return worker.run(view, { ...request, limits }, limitFor(unit, skipIdle, true), pauseAt && onPause);
  }

  let control = armed.length > 0 ? await runUnit([...byPoint.keys()]) : undefined;
  if (isOnService && control && control.earlyEnd?.cause !== "abandoned") {
    // Nothing has shown that the service was clean for this run.
    for (const each of armed.filter(waitsForFork))
      each.todo.set(unit, { ...planOf(each)!, origin: { from: "start" } });
  }
  if (isOnService) return mendServices(bench);
  if (control?.reply && !control.reply.needs && !failureOf(control)) {
    // These never made a difference, so the run was theirs too. A real text, though, can matter without a probe.
    for (const each of armed.filter(isArmed)) {
      const plan = planOf(each)!;
      const { inputs, files } = control.reply;
      take(each);
      const hasSwitch = probeOf(each, plan) !== undefined;
      await conclude(
        each,
        hasSwitch ? { result: { unit, inputs, files } } : { retry: { ...plan, origin: { from: "start" } } },
      );
    }
  }
  if (!control || control.earlyEnd?.cause === "abandoned") {
    hasPaused = false;
    control = held.length > 0 ? await runUnit() : undefined;
  }
  if (!control) return;
  bench.log.debug(
    `control ${unit.id} for ${cases.length} ${control.ms.toFixed(1)} ms: ${failureOf(control)?.message ?? "passed"}`,
  );
  const failure = failureOf(control);
  if (control.reply?.needs === "real-time") knowledge.realTime.add(unit);
  else if (failure) await explainFailure(bench, batch, failure, hasPaused);
  else return release(held, unlessFlaky);
  await release(held, ({ plan }) => ({ retry: plan }));
}
