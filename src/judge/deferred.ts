// Gives the mutants that cannot be decided warm to swap: with only the test files that are left, or the whole command.

import { commandForFiles } from "../executors/command.ts";
import type { EngineContext } from "../executors/engine.ts";
import type { Pool } from "../executors/pool.ts";
import { swapBaseline } from "../executors/swap/baseline.ts";
import type { Undetected } from "../executors/swap/groups.ts";
import { testOnOneBuild } from "../executors/swap/one-build.ts";
import { FEW_MUTANTS, testOnSwap, testPlainly } from "../executors/swap/shortcuts.ts";
import { type Measured, type PlainRun, runPlain } from "../executors/swap/step.ts";
import type { Texts } from "../instrument/texts.ts";
import type { TestedVerdict } from "../model/baseline.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Suite } from "../model/suite.ts";
import { fileOfUnit } from "../runtime/core/test-id.ts";
import { groupBy } from "../util/collections.ts";
import { isBaselineError } from "../util/errors.ts";
import { plural } from "../util/text.ts";
import type { WarmBaseline } from "./baseline/baseline.ts";
import { indexReach, type Reach } from "./schedule/reach.ts";
import type { Work } from "./schedule/scheduler.ts";

/** What the warm engine has learnt of the tests. */
export interface KnownWarm extends WarmBaseline {
  texts: Texts;
  flaky: boolean;
  /** How many copies of the tests may run at once. */
  workers: number;
  /** Lasts as long as the engine. */
  memo: { ofWhole?: Promise<Measured | undefined> };
}

export interface Deferred {
  mutant: Mutant;
  /** As a clause. */
  why: string;
  /** The units that it has passed, when nothing but the other units is in doubt. */
  passed?: Reach[];
}

/** No worker has seen whether the units that never ran warm are flaky or share a port, so swap must find out. */
async function measure(pool: Pool, suite: Suite, { flaky, workers }: KnownWarm): Promise<Measured> {
  const context = { ...pool.context, options: { ...pool.context.options, concurrency: workers } };
  const measured = await swapBaseline({ ...pool, context }, suite);
  return { ...measured, flaky: flaky || measured.flaky };
}

function testAll(
  pool: Pool,
  suite: Suite,
  measured: Measured,
  mutants: Mutant[],
  report: Work["report"],
  test: typeof testOnSwap,
): Promise<void> {
  const waiting = [...mutants];

  const context = { ...pool.context, mutants, toTest: mutants.length };
  return test({ ...pool, context }, suite, measured, { next: async () => waiting.shift(), report });
}

/** The mutants that have passed every unit which can run warm, each with whether a test of those reached it. */
function pastWarmUnits({ facts, texts }: KnownWarm, deferred: Deferred[]): Map<Mutant, boolean> {
  const profiles = facts.profiles.filter(({ needsSwap }) => needsSwap === undefined);
  const reach = indexReach({ ...facts, profiles }, texts);
  return new Map(
    deferred.flatMap(({ mutant, passed = [] }) =>
      reach(mutant)?.length === passed.length ? [[mutant, passed.some(({ tests }) => tests.length > 0)]] : [],
    ),
  );
}

/** Tests mutants with only the files that never run warm, if those pass by themselves. Gives the other mutants. */
async function testWithOtherFiles(
  pool: Pool,
  suite: Suite,
  known: KnownWarm,
  deferred: Deferred[],
  report: Work["report"],
): Promise<Mutant[]> {
  const all = deferred.map(({ mutant }) => mutant);
  const files = known.facts.profiles.flatMap(({ id, needsSwap }) =>
    needsSwap === undefined ? [] : fileOfUnit(id),
  );
  const command = commandForFiles(suite, [...new Set(files)]);
  const isReached = pastWarmUnits(known, deferred);
  if (command === undefined || files.length === 0 || isReached.size === 0) return all;

  const part = { ...suite, command, bailCommand: command };
  const measured = await measure(pool, part, known).catch((error: unknown) => {
    if (!isBaselineError(error)) throw error;
  });
  if (!measured) return all;
  pool.context.log.verbose(`Only these tests are left for ${plural(isReached.size, "mutant")}: ${command}`);
  const reportPart = (mutant: Mutant, { status, reason }: TestedVerdict): void =>
    report(mutant, {
      status: status === "no-coverage" && isReached.get(mutant) ? "survived" : status,
      reason,
    });
  await testAll(pool, part, measured, [...isReached.keys()], reportPart, testOnSwap);
  return all.filter((mutant) => !isReached.has(mutant));
}

function causesOf(deferred: Deferred[]): string {
  const groups = [...groupBy(deferred, ({ why }) => why)].sort(([, a], [, b]) => b.length - a.length);
  const lines = groups
    .slice(0, 3)
    .map(([why, { length }]) => `\n  ${length}, since ${why.replace(/\.$/, "")}.`);
  return lines.join("") + (groups.length > 3 ? "\n  --verbose gives the other causes." : "");
}

function sayWhy({ log }: EngineContext, deferred: Deferred[]): void {
  if (deferred.length === 0) return;
  log.info(
    `${plural(deferred.length, "mutant")} cannot be decided warm, and will go through the swap engine:${causesOf(deferred)}`,
  );
}

/** Undefined when the command fails for the tests that are being skipped. The mutants then have no verdict. */
async function conditionsOf(
  pool: Pool,
  suite: Suite,
  known: KnownWarm,
  plainRun?: PlainRun,
): Promise<Measured | undefined> {
  const { facts, flaky, workers } = known;
  const plain = plainRun ?? (await runPlain(pool.context, suite, await pool.sandbox(0)));
  if (!plain.passed && pool.context.options.skipFailingTests) return undefined;
  const isKnown =
    plain.passed &&
    plain.services.length === 0 &&
    facts.profiles.every(({ needsSwap }) => needsSwap === undefined);
  return isKnown ? { durationMs: plain.durationMs, flaky, workers } : measure(pool, suite, known);
}

const undecided: TestedVerdict = {
  status: "error",
  reason: "Only the whole test command can decide it, and that fails without any mutant.",
};

/** Call it once the workers have stopped, since it uses their sandboxes. */
export async function testDeferred(
  pool: Pool,
  suite: Suite,
  known: KnownWarm,
  deferred: Deferred[],
  report: Work["report"],
): Promise<void> {
  sayWhy(pool.context, deferred);
  const mutants = await testWithOtherFiles(pool, suite, known, deferred, report);
  if (mutants.length === 0) return;
  const measured = await conditionsOf(pool, suite, known, known.plain);
  if (!measured) return mutants.forEach((mutant) => report(mutant, undecided));
  await testAll(
    pool,
    suite,
    measured,
    mutants,
    report,
    mutants.length < FEW_MUTANTS ? testPlainly : testOnSwap,
  );
}

/** As `testDeferred`, where the tests have run on one build of all the mutants. */
export async function testWithBuilds(
  pool: Pool,
  whole: Suite,
  known: KnownWarm,
  { deferred, undetected }: { deferred: Deferred[]; undetected: Undetected },
  report: Work["report"],
): Promise<void> {
  sayWhy(pool.context, deferred);
  const mutants = deferred.map(({ mutant }) => mutant);
  const measured = await (known.memo.ofWhole ??= conditionsOf(
    pool,
    whole,
    known,
    pool.context.oneBuild ? undefined : known.plain,
  ));
  if (!measured) return [...mutants, ...undetected.keys()].forEach((mutant) => report(mutant, undecided));
  await testOnOneBuild(pool, whole, measured, { next: async () => mutants.shift(), report }, undetected);
}
