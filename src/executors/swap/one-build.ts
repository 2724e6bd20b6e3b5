// Swap where one build has all the mutants in it. A real build may yet reject an edit that no test notices behind its
// switch, so the undetected mutants are built too, but many at a time.

import type { TestedVerdict } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import { isUndetected } from "../../model/score.ts";
import type { Suite } from "../../model/suite.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import type { CommandRun } from "../command.ts";
import type { EngineContext, OneBuild } from "../engine.ts";
import type { Pool } from "../pool.ts";
import { inGroups, testInGroups, type Undetected } from "./groups.ts";
import { passingRun, withTexts } from "./reach.ts";
import { type Measured, type SwapBaseline, swapMutant, type Work } from "./step.ts";

/** The function gives no verdict for a mutant that needs a build of its own. */
function wiredRuns(
  context: EngineContext,
  { texts, tests }: OneBuild,
  baseline: SwapBaseline,
): (sandbox: Sandbox, mutant: Mutant) => Promise<TestedVerdict | undefined> {
  let control: Promise<CommandRun | undefined> | undefined;
  return async (sandbox, mutant) => {
    if (!texts.placed(mutant).builtInto) return undefined;
    const unmutated = { what: "one build for all mutants", command: tests.bailCommand, texts: texts.outputs };
    if (!(await (control ??= passingRun({ context, suite: tests, baseline }, sandbox, unmutated))))
      return undefined;
    const wired = new Map([...texts.outputs, ...texts.edited(mutant, true).texts]);
    const { status, reason } = await withTexts(sandbox, wired, () =>
      swapMutant(context, tests, sandbox, mutant, baseline),
    );
    return { status, reason };
  };
}

/** `undetected` are those that have met the tests behind their switches already, or that no test reaches. */
export async function testOnOneBuild(
  pool: Pool,
  whole: Suite,
  baseline: Measured,
  { next, report }: Work,
  undetected: Undetected,
): Promise<void> {
  const { context } = pool;
  const wired = context.oneBuild && wiredRuns(context, context.oneBuild, baseline);
  await pool.drain(
    baseline.workers,
    next,
    async (sandbox, mutant) =>
      (await wired?.(sandbox, mutant)) ?? swapMutant(context, whole, sandbox, mutant, baseline),
    (mutant, verdict) =>
      isUndetected(verdict) && !verdict.isFromSwap
        ? undetected.set(mutant, verdict)
        : report(mutant, verdict),
  );
  // One edit may take away the code in which another has caused a type error.
  const groups = inGroups([...undetected.keys()], context.options.typecheck);
  await testInGroups(pool, whole, baseline, groups, (mutant, verdict) =>
    report(mutant, isUndetected(verdict) ? { ...verdict, ...undetected.get(mutant) } : verdict),
  );
}
