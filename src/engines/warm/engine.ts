import type { Baseline, Finding } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Test } from "../../model/result.ts";
import type { Suite } from "../../model/suite.ts";
import { plural } from "../../util/text.ts";
import { testOf } from "../../worker/test-id.ts";
import { variableOf } from "../../worker/variables.ts";
import type { Engine, EngineContext } from "../engine.ts";
import { openPool, workerCount } from "../pool.ts";
import { swapMutant } from "../swap/step.ts";
import { type WarmBaseline, warmBaseline } from "./baseline.ts";
import { createCrew, type Crew } from "./crew.ts";
import type { ReachIndex } from "./reach.ts";
import { prepareTexts } from "./texts.ts";
import { createWorker, type Worker } from "./worker.ts";

/** `baseline` rejects with this when the tests cannot run warm at all. */
export class WarmUnavailable extends Error {}

function publicBaseline(baseline: WarmBaseline, reach: ReachIndex): Baseline {
  const tests = new Map<string, Test>();
  const named = (id: string): Test => tests.get(id) ?? (tests.set(id, testOf(id)), named(id));
  const loaded = new Set(baseline.profiles.flatMap(({ inputs }) => inputs ?? []));
  return {
    reaching(mutant) {
      const reaches = reach(mutant);
      return (
        reaches && {
          units: reaches.map(({ unit }) => unit),
          tests: reaches.flatMap((each) => each.tests.map(({ id }) => named(id))),
        }
      );
    },
    sharedInputs: baseline.startup.inputs
      .filter((file) => !loaded.has(file))
      .concat(baseline.startup.configFiles),
    tests: baseline.profiles.flatMap((unit) => unit.tests.map(({ id }) => named(id))),
    variables: [...loaded].flatMap((input) => variableOf(input) ?? []).sort(),
    flakyTests: () => [...baseline.flaky].map(named),
    skippedTests: [...baseline.skipped].map(named),
  };
}

function explain(
  { log }: EngineContext,
  { profiles, serial, staleFiles }: WarmBaseline,
  workers: number,
): void {
  if (serial && workers > 1) log.warn(`Mutants are tested one at a time, because ${serial}.`);
  for (const { id, mode, blind } of profiles) {
    if (mode === "fresh") log.info(`${id} leaves state behind, so it gets a new process for each mutant.`);
    if (mode === "swap")
      log.info(`${id} does not pass warm, so what it reaches may go through the swap engine.`);
    if (blind) log.verbose(`${id} may reach any mutant, since it runs code where probes cannot see it.`);
  }
  for (const file of staleFiles)
    log.info(`The tests run a build of ${file}, so it goes through the swap engine.`);
}

/** Keeps the test framework alive, and evaluates only the project's modules again for each mutant. */
export function warmEngine(outer: EngineContext, suite: Suite, script: string): Engine {
  const pool = openPool(outer);
  const { context } = pool;
  const texts = prepareTexts(context.sources, context.mutants);
  let workers: Worker[] = [];
  let ready: { baseline: WarmBaseline; crew: Crew } | undefined;
  const stopWorkers = (some: Worker[]): Promise<unknown> => Promise.all(some.map((worker) => worker.stop()));

  async function bySwap(
    baseline: WarmBaseline,
    lanes: number,
    mutants: Mutant[],
    report: (mutant: Mutant, finding: Finding) => void,
  ): Promise<void> {
    context.log.info(
      `${plural(mutants.length, "mutant")} cannot be decided warm, and will go through the swap engine.`,
    );
    await stopWorkers(workers);
    const conditions = { durationMs: baseline.plain.durationMs, flaky: baseline.flaky.size > 0 };
    const reason = "Only the whole test command can decide it, and that fails without any mutant.";
    await pool.drain(
      lanes,
      async () => mutants.shift(),
      async (sandbox, mutant) =>
        baseline.plain.passed
          ? swapMutant(context, suite, sandbox, mutant, conditions)
          : { status: "error", reason },
      report,
    );
  }

  return {
    async baseline(upcoming) {
      const sandboxes = await pool.all(
        Array.from({ length: workerCount(context) }, (_, index) => pool.sandbox(index)),
      );
      workers = sandboxes.map((sandbox) => createWorker(context, suite, script, sandbox));
      let crew: Crew | undefined;
      const baseline = await warmBaseline(pool, suite, workers, texts, {
        async start(facts, plainRun) {
          crew = createCrew(pool, texts, facts);
          // One worker, because a test framework leaves one core free.
          if (upcoming && workers[0]) await crew.testAhead(workers[0], upcoming, plainRun);
        },
        discard: () => (crew = undefined),
      });
      if ("unavailable" in baseline) throw new WarmUnavailable(baseline.unavailable);
      explain(context, baseline, workers.length);
      ready = { baseline, crew: crew ?? createCrew(pool, texts, baseline) };
      return publicBaseline(baseline, ready.crew.reach);
    },
    async test(next, report) {
      if (!ready) throw new Error("The baseline must run before any mutant.");
      const { baseline, crew } = ready;
      const lanes = baseline.serial ? workers.slice(0, 1) : workers;
      await stopWorkers(workers.slice(lanes.length));
      const deferred: Mutant[] = [];
      await crew.test(lanes, {
        next,
        report,
        defer(mutant, why) {
          if (why) context.log.verbose(`${mutant.checksum} cannot be tested warm: ${why}`);
          deferred.push(mutant);
        },
      });
      context.log.verbose(`Time inside tests: ${Math.round(crew.insideTestsMs())} ms`);
      if (deferred.length > 0) await bySwap(baseline, lanes.length, deferred, report);
    },
    async close() {
      await pool.close();
      await stopWorkers(workers);
    },
  };
}
