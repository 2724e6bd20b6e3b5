// After a save, the user waits to see whether the test that they wrote kills a survivor, and the baseline alone takes
// seconds. So the survivors first meet just the edited tests. That gives an early word, and never a verdict.
import type { Round } from "../executors/rounds.ts";
import type { Clock } from "../executors/warm/clock.ts";
import type { UnitResult } from "../executors/warm/result.ts";
import type { View } from "../executors/warm/views.ts";
import type { Worker } from "../executors/warm/worker.ts";
import type { Texts } from "../instrument/texts.ts";
import type { Mutant } from "../model/mutant.ts";
import { checkpointBeforeLoading, type Point, type RunReply, type Trial } from "../runtime/core/protocol.ts";
import { fileOfUnit } from "../runtime/core/test-id.ts";
import { groupBy } from "../util/collections.ts";
import type { Started } from "./baseline/warm-up.ts";
import { editedTitles } from "./edited-titles.ts";
import { withMutant } from "./schedule/attempts.ts";

export interface EarlySetup {
  round: Pick<Round, "edits" | "inOrder" | "wasUndetected" | "onEarlyKill">;
  mutants: readonly Mutant[];
  texts: Pick<Texts, "instrumented" | "edited" | "placed">;
  skipIdle: boolean;
  clock: Pick<Clock, "now">;
}

/** The baseline waits no longer than this for mutants to be tried. The others get their turn in the round itself. */
const budgetMs = 3000;
const firstBatch = 8;
/** Tests that take longer than this are left to the baseline. */
const limit = { ms: 5000 };
/** Nothing is known yet of which tests may be flaky, so a mutant must fail this often. */
const failuresInARow = 2;

const passes = (reply: RunReply | undefined): reply is RunReply =>
  reply?.failures.length === 0 && !reply.endless;

/** A hang, a crash or a timeout takes more than a few runs to judge. */
function failsPlainly(reply: RunReply | undefined): boolean {
  const [failure] = reply?.failures ?? [];
  return !!failure && !reply?.endless && !/timed? ?out/i.test(failure.message);
}

interface Tests {
  worker: Worker;
  unit: string;
  titles: string[];
}

/** Says whether the tests pass without a mutant. */
async function tryBatch(
  setup: EarlySetup,
  { worker, unit, titles }: Tests,
  waiting: Mutant[],
  deadline: number,
): Promise<boolean> {
  const { round, texts, skipIdle, clock } = setup;
  const all = texts.instrumented;
  const request = { unit, ignore: [], skipIdle, titles, limits: { loops: {}, patienceMs: limit.ms } };
  const pointOf = (mutant: Mutant): Point =>
    texts.placed(mutant).switch?.probe ?? checkpointBeforeLoading(mutant.file);
  const byPoint = groupBy(waiting, pointOf);
  const killed: Mutant[] = [];
  const untried: Mutant[] = [];

  async function tryAll(
    some: Mutant[],
    run: (view: View, trial: Trial) => Promise<UnitResult | undefined>,
  ): Promise<void> {
    for (const mutant of some) {
      const { view, trial } = withMutant(texts, all, mutant, false);
      let failures = 0;
      while (
        clock.now() < deadline &&
        failures < failuresInARow &&
        failsPlainly((await run(view, { ...trial, ignore: [] }))?.reply)
      )
        failures += 1;
      if (failures === failuresInARow) killed.push(mutant);
    }
  }

  const { reply } = await worker.run(
    { all },
    { ...request, pauseAt: [...byPoint.keys()] },
    limit,
    async (paused) => {
      const here = byPoint.get(paused.point) ?? [];
      if (!paused.isQuiet) return void untried.push(...here);
      return void (await tryAll(here, async (view, trial) =>
        paused.isOver() ? undefined : paused.fork(view, trial, limit),
      ));
    },
  );
  if (!passes(reply)) return false;
  for (const mutant of killed.splice(0)) round.onEarlyKill?.(mutant);
  await tryAll(untried, (view, trial) => worker.run(view, { ...request, ...trial }, limit));
  for (const mutant of killed) round.onEarlyKill?.(mutant);
  return true;
}

/** A batch is forked in the order of its probes, and is heard of only at its end. So the likeliest go first, in a small one. */
async function tryUnit(setup: EarlySetup, tests: Tests): Promise<void> {
  const { round, mutants, clock } = setup;
  const deadline = clock.now() + budgetMs;
  const waiting = [...round.inOrder(mutants.filter(round.wasUndetected))];
  for (let size = firstBatch; waiting.length > 0 && clock.now() < deadline; size *= 3)
    if (!(await tryBatch(setup, tests, waiting.splice(0, size), deadline))) return;
}

/** On one worker, since nothing is known yet of what copies of the tests may share. */
export async function findEarlyKills(setup: EarlySetup, { workers, units, startup }: Started): Promise<void> {
  const { edits, wasUndetected, onEarlyKill } = setup.round;
  if (!onEarlyKill || !setup.mutants.some(wasUndetected)) return;
  // A mutant may end the worker, and its next start would be without the probes that the baseline looks for.
  if (startup.probes.length + startup.readByProcesses.size > 0) return;
  for (const { id: unit, hasManyFiles, needsSwap } of units) {
    if (needsSwap !== undefined) continue;
    const own = [...edits].filter(([file]) => hasManyFiles || file === fileOfUnit(unit));
    const titles = own.flatMap(([, edit]) => editedTitles(edit));
    const worker = workers.find(({ ran }) => ran.has(unit)) ?? workers[0];
    if (titles.length > 0 && worker) await tryUnit(setup, { worker, unit, titles });
    for (const [file] of own) edits.delete(file);
  }
}
