// Swap with reach: the verdicts of a plain run for each mutant, from fewer and shorter runs.

import type { TestedVerdict } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Suite } from "../../model/suite.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { unlessAborted } from "../../util/abort.ts";
import type { MutantQueue } from "../engine.ts";
import type { Pool } from "../pool.ts";
import { inGroups, testInGroups, type Undetected } from "./groups.ts";
import { testOnOneBuild } from "./one-build.ts";
import { openChannel } from "./probes/channel.ts";
import { swapTexts } from "./probes/texts.ts";
import { quickRuns } from "./quick-runs.ts";
import { findHits, type Hits, probedLimitMs, type Probing } from "./reach.ts";
import { type Measured, swapMutant, type Work } from "./step.ts";
/** With fewer mutants than this, the runs that prepare a shortcut cost more than it saves. */
export const FEW_MUTANTS = 4;

async function testByReach(
  pool: Pool,
  probing: Probing,
  hits: Hits,
  measured: Measured,
  work: Work,
): Promise<void> {
  const { context, suite, baseline, texts } = probing;
  const { toTest = context.mutants.length, oneBuild } = context;
  const unreached: Undetected = new Map();

  async function next(): ReturnType<MutantQueue> {
    for (;;) {
      const mutant = await work.next();
      const placed = mutant && texts.placed(mutant);
      if (!placed || hits.has(placed.probe)) return mutant;
      unreached.set(mutant, { status: "no-coverage" });
    }
  }

  /** Such an edit changes what runs, so another could hide it. */
  function actsOnLoad(mutant: Mutant): boolean {
    const placed = texts.placed(mutant);
    return !!placed?.actsOnLoad && (placed.loadProbe === undefined || hits.has(placed.loadProbe));
  }

  if (oneBuild) return testOnOneBuild(pool, suite, measured, { ...work, next }, unreached);
  // On a service, each run is followed by one of the whole command.
  const quick = toTest < FEW_MUTANTS || baseline.isOnService ? undefined : quickRuns(probing, hits);
  await pool.drain(
    measured.workers,
    next,
    async (sandbox, mutant) =>
      (await quick?.(sandbox, mutant)) ?? swapMutant(context, suite, sandbox, mutant, baseline),
    work.report,
  );
  const mutants = [...unreached.keys()];
  const groups = [
    ...inGroups(mutants.filter((each) => !actsOnLoad(each))),
    ...mutants.filter(actsOnLoad).map((each) => [each]),
  ];
  await testInGroups(pool, suite, measured, groups, work.report);
}

/** The rule to the letter: each mutant gets a plain run. */
export function testPlainly(
  pool: Pool,
  suite: Suite,
  baseline: Measured,
  { next, report }: Work,
): Promise<void> {
  const test = (sandbox: Sandbox, mutant: Mutant): Promise<TestedVerdict> =>
    swapMutant(pool.context, suite, sandbox, mutant, baseline);
  return pool.drain(baseline.workers, next, test, report);
}

/** Tests mutants of `pool.context`, plainly if probes are not wanted or do not work. */
export async function testOnSwap(pool: Pool, suite: Suite, baseline: Measured, work: Work): Promise<void> {
  const { context } = pool;
  const { options, sources, mutants, log } = context;
  // In place, a program of the user's that outlives the run could load the probes.
  if (options.engine === "swap" || options.inPlace) return testPlainly(pool, suite, baseline, work);

  // The cache or the type filter may leave nothing to test.
  const first = [await unlessAborted(context.signal, work.next())];
  if (!first[0]) return;
  const all: Work = { ...work, next: async () => first.pop() ?? work.next() };
  const channel = await openChannel(2 * probedLimitMs(baseline, mutants));
  try {
    const probing = { context, suite, baseline, channel, texts: swapTexts(sources, mutants) };
    const [hits] = await pool.all([pool.sandbox(0).then((sandbox) => findHits(probing, sandbox))]);
    if (hits) return await testByReach(pool, probing, hits, baseline, all);
  } finally {
    channel.close();
  }
  if (context.oneBuild) return testOnOneBuild(pool, suite, baseline, all, new Map());
  log.info(
    "The tests do not pass with probes in the sources, so each mutant gets a run of the whole command.",
  );
  return testPlainly(pool, suite, baseline, all);
}
