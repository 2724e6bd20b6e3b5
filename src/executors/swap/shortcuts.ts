// Swap with reach: the verdicts of a plain run for each mutant, from fewer and shorter runs.
import type { TestedVerdict } from "../../model/baseline.ts";
import { applyMutant, type Mutant } from "../../model/mutant.ts";
import { encodeText } from "../../model/source.ts";
import type { Suite } from "../../model/suite.ts";
import { type Sandbox, SEVERAL } from "../../sandbox/sandbox.ts";
import { unlessAborted } from "../../util/abort.ts";
import { groupBy } from "../../util/collections.ts";
import { plural } from "../../util/text.ts";
import type { MutantQueue } from "../engine.ts";
import type { Pool } from "../pool.ts";
import { openChannel } from "./probes/channel.ts";
import { swapTexts } from "./probes/texts.ts";
import { quickRuns } from "./quick-runs.ts";
import { findHits, type Hits, passingRun, probedLimitMs, type Probing } from "./reach.ts";
import { type SwapBaseline, swapMutant } from "./step.ts";
import { type GroupRuns, inGroups, testGroup } from "./unreached.ts";

export type Measured = SwapBaseline & { workers: number };

export interface Work {
  next: MutantQueue;
  report(mutant: Mutant, verdict: TestedVerdict): void;
}

/** With fewer mutants than this, the runs that prepare a shortcut cost more than it saves. */
export const FEW_MUTANTS = 4;

function groupRuns(probing: Probing, sandbox: Sandbox): GroupRuns {
  const { context, suite, baseline } = probing;
  return {
    testAlone: (mutant) => swapMutant(context, suite, sandbox, mutant, baseline),
    async passesWith(mutants) {
      const texts = new Map<string, Buffer>();
      for (const [file, edits] of groupBy(mutants, (mutant) => mutant.file)) {
        const source = context.sources.get(file);
        if (!source) return false;
        // From the end, so that the offsets of the other edits hold.
        texts.set(file, encodeText(edits.reduceRight(applyMutant, source.text), source.encoding));
      }
      const what = `${mutants.length} mutants that no test reaches`;
      return !!(await passingRun(probing, sandbox, {
        what,
        command: suite.bailCommand,
        texts,
        mutant: SEVERAL,
      }));
    },
  };
}

async function testByReach(
  pool: Pool,
  probing: Probing,
  hits: Hits,
  workers: number,
  work: Work,
): Promise<void> {
  const { context, suite, baseline, texts } = probing;
  const { toTest = context.mutants.length } = context;
  // On a service, each run is followed by one of the whole command.
  const quick = toTest < FEW_MUTANTS || baseline.isOnService ? undefined : quickRuns(probing, hits);
  const [together, alone]: [Mutant[], Mutant[]] = [[], []];

  async function nextReached(): ReturnType<MutantQueue> {
    for (;;) {
      const mutant = await work.next();
      const placed = mutant && texts.placed(mutant);
      if (!placed || hits.has(placed.probe)) return mutant;
      // Such an edit changes what runs, so another could hide it.
      const acts = placed.actsOnLoad && (placed.loadProbe === undefined || hits.has(placed.loadProbe));
      (acts ? alone : together).push(mutant);
    }
  }

  await pool.drain(
    workers,
    nextReached,
    async (sandbox, mutant) =>
      (await quick?.(sandbox, mutant)) ?? swapMutant(context, suite, sandbox, mutant, baseline),
    work.report,
  );

  const groups = [...inGroups(together), ...alone.map((mutant) => [mutant])];
  if (groups.length === 0) return;
  const count = plural(together.length + alone.length, "mutant");
  context.log.verbose(`No test reaches ${count}. They are checked in ${plural(groups.length, "group")}.`);
  const waiting = groups.values();
  await pool.all(
    Array.from({ length: workers }, async (_, index) => {
      for (const group of waiting)
        await testGroup(group, groupRuns(probing, await pool.sandbox(index)), work.report);
    }),
  );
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
    if (hits) return await testByReach(pool, probing, hits, baseline.workers, all);
  } finally {
    channel.close();
  }
  log.info(
    "The tests do not pass with probes in the sources, so each mutant gets a run of the whole command.",
  );
  return testPlainly(pool, suite, baseline, all);
}
