// After a save, the user waits to see whether the test that they wrote kills a survivor, and the baseline alone takes
// seconds. So the survivors first meet just the edited tests. That gives an early word, and never a verdict.
import type { Mutant } from "../../model/mutant.ts";
import type { RunReply, RunRequest } from "../../worker/protocol.ts";
import { fileOfUnit } from "../../worker/test-id.ts";
import type { Round } from "../rounds.ts";
import { type Started, warmUnits } from "./baseline/warm-up.ts";
import { editedTitles } from "./edited-titles.ts";
import type { Texts } from "./instrument/texts.ts";
import type { Clock } from "./workers/clock.ts";
import type { Worker } from "./workers/worker.ts";

export interface EarlySetup {
  round: Pick<Round, "edits" | "inOrder" | "wasUndetected" | "onEarlyKill">;
  mutants: readonly Mutant[];
  texts: Pick<Texts, "guarded" | "mutated">;
  skipIdle: boolean;
  clock: Pick<Clock, "now">;
}

/** The baseline waits no longer than this for mutants to be tried. The others get their turn in the round itself. */
const budgetMs = 3000;
/** Tests that take longer than this are left to the baseline. */
const firstRunLimitMs = 30_000;
/** A test that may be flaky must fail this often. */
const failuresInARow = 3;

const passes = (reply: RunReply | undefined): reply is RunReply =>
  reply?.failures.length === 0 && !reply.endless;

/** A hang, a crash or a timeout takes more than a few runs to judge. */
function failsPlainly(reply: RunReply | undefined): boolean {
  const [failure] = reply?.failures ?? [];
  return !!failure && !reply?.endless && !/timed? ?out/i.test(failure.message);
}

async function tryUnit(setup: EarlySetup, worker: Worker, unit: string, titles: string[]): Promise<void> {
  const { round, mutants, texts, skipIdle, clock } = setup;
  const all = texts.guarded;
  const common = { unit, ignore: [], skipIdle };
  const { reply, ms } = await worker.run(
    { all },
    { ...common, select: [], titles, record: [] },
    firstRunLimitMs,
  );
  if (!passes(reply) || !reply.recording?.tests.length) return;

  const { tests, loops, nondeterministic } = reply.recording;
  const limitMs = 3 * ms + 2000;
  const limits = { loops, idleIsHang: false, skipMs: skipIdle ? firstRunLimitMs : undefined };
  const request: Omit<RunRequest, "changed"> = { ...common, select: tests.map(({ id }) => id), limits };
  const mayBeFlaky = nondeterministic || tests.some((test) => test.nondeterministic);

  async function fails(mutant: Mutant): Promise<boolean> {
    const view = { all, mutant: { ...mutant, bytes: texts.mutated(mutant, false) } };
    for (let failures = 0; failures < failuresInARow; failures++) {
      const result = (await worker.run(view, request, limitMs)).reply;
      if (!failsPlainly(result)) return false;
      if (!mayBeFlaky && !result?.failures[0]?.raced) break;
    }
    return true;
  }

  const deadline = clock.now() + budgetMs;
  for (const mutant of round.inOrder(mutants.filter(round.wasUndetected))) {
    if (clock.now() > deadline) return;
    if (reply.inputs?.includes(mutant.file) === false || !(await fails(mutant))) continue;
    if (!passes((await worker.run({ all }, request, limitMs)).reply)) return worker.renew();
    round.onEarlyKill?.(mutant);
  }
}

/** On one worker, since nothing is known yet of what copies of the tests may share. */
export async function findEarlyKills(setup: EarlySetup, { workers, units, startup }: Started): Promise<void> {
  const { edits, wasUndetected, onEarlyKill } = setup.round;
  if (!onEarlyKill || !setup.mutants.some(wasUndetected)) return;
  // A mutant may end the worker, and its next start would be without the probes that the baseline looks for.
  if (startup.probes.length + startup.readByProcesses.size > 0) return;
  for (const unit of warmUnits(units)) {
    // Mocha has one unit for all its files.
    const own = [...edits].filter(([file]) => unit === "mocha" || file === fileOfUnit(unit));
    const titles = own.flatMap(([, edit]) => editedTitles(edit));
    const worker = workers.find(({ ran }) => ran.has(unit)) ?? workers[0];
    if (titles.length > 0 && worker) await tryUnit(setup, worker, unit, titles);
    for (const [file] of own) edits.delete(file);
  }
}
