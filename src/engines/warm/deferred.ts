// Gives the mutants that cannot be decided warm to the swap engine's step, which runs the whole test command.
import type { TestedVerdict } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Suite } from "../../model/suite.ts";
import { plural } from "../../util/text.ts";
import type { Pool } from "../pool.ts";
import { swapBaseline } from "../swap/baseline.ts";
import { runPlain, type SwapBaseline, swapMutant } from "../swap/step.ts";
import type { WarmBaseline } from "./baseline/baseline.ts";

/** What the warm engine has learnt of the tests. */
export interface KnownWarm extends WarmBaseline {
  flaky: boolean;
  /** How many copies of the tests may run at once. */
  workers: number;
}

async function conditionsOf(
  pool: Pool,
  suite: Suite,
  known: KnownWarm,
): Promise<SwapBaseline & { workers: number }> {
  const { facts, plain, flaky, workers } = known;
  if (plain?.passed && facts.profiles.every(({ needsSwap }) => needsSwap === undefined)) {
    return { durationMs: plain.durationMs, flaky, workers };
  }
  // No worker has seen whether the units that never ran warm are flaky or share a port, so swap must find out.
  const context = { ...pool.context, options: { ...pool.context.options, concurrency: workers } };
  const measured = await swapBaseline({ ...pool, context }, suite);
  return { ...measured, flaky: flaky || measured.flaky };
}

/** Call it once the workers have stopped, since it uses their sandboxes. */
export async function testDeferred(
  pool: Pool,
  suite: Suite,
  known: KnownWarm,
  mutants: Mutant[],
  report: (mutant: Mutant, verdict: TestedVerdict) => void,
): Promise<void> {
  const { context } = pool;
  context.log.info(
    `${plural(mutants.length, "mutant")} cannot be decided warm, and will go through the swap engine.`,
  );
  const plain = known.plain ?? (await runPlain(context, suite, await pool.sandbox(0)));
  if (!plain.passed && context.options.skipFailingTests) {
    const reason = "Only the whole test command can decide it, and that fails without any mutant.";
    for (const mutant of mutants) report(mutant, { status: "error", reason });
    return;
  }
  const conditions = await conditionsOf(pool, suite, { ...known, plain });
  const waiting = [...mutants];
  await pool.drain(
    conditions.workers,
    async () => waiting.shift(),
    (sandbox, mutant) => swapMutant(context, suite, sandbox, mutant, conditions),
    report,
  );
}
