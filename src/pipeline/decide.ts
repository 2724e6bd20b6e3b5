import type { MutantQueue } from "../engines/engine.ts";
import type { Baseline, Finding } from "../model/baseline.ts";
import type { Mutant } from "../model/mutant.ts";
import { distinctTests, type Test, type Verdict } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import type { Cache } from "../store/cache/cache.ts";
import type { TypeFilter } from "../typecheck/filter.ts";
import { unlessAborted } from "../util/abort.ts";
import type { Stage } from "./stages.ts";

export interface Deciding {
  mutants: Mutant[];
  cache?: Cache;
  types?: TypeFilter;
  signal: AbortSignal;
  /** Takes the paths of this machine out of a message. */
  portable(text: string): string;
  report(mutant: Mutant, verdict: Verdict): void;
}

export interface Decided {
  flakyTests: Test[];
  skippedTests: Test[];
  /** How many verdicts came from the cache. */
  reused: number;
}

function merged(earlier: Verdict | undefined, later: Verdict): Verdict {
  if (!earlier) return later;
  const lists = [earlier.coveredBy, later.coveredBy].filter((tests) => tests !== undefined);
  return {
    ...(later.status === "no-coverage" ? earlier : later),
    coveredBy: lists.length > 0 ? lists.flat() : undefined,
  };
}

/** Takes each mutant through the stages that have a say on it, until one detects it. Reports each once. */
export async function decide(stages: Stage[], deciding: Deciding): Promise<Decided> {
  const { mutants, cache, types, signal, portable, report } = deciding;
  // All are asked at once, so that the compiler works while the tests start and stays ahead of them.
  const typeErrors = new Map(
    types && mutants.map((mutant) => [mutant, cache?.typeError(mutant, types) ?? types.check(mutant)]),
  );
  const open = new Map<Mutant, { stagesLeft: number; verdict?: Verdict }>(
    mutants.map((mutant) => [mutant, { stagesLeft: 0 }]),
  );
  for (const entry of stages.flatMap((stage) => stage.mutants.flatMap((mutant) => open.get(mutant) ?? []))) {
    entry.stagesLeft += 1;
  }
  const [flaky, skipped] = [new Set<Test>(), new Set<Test>()];
  let reused = 0;

  function note(mutant: Mutant, { status, reason, killedBy, coveredBy }: Verdict): void {
    const entry = open.get(mutant);
    if (!entry) return;
    entry.verdict = merged(entry.verdict, { status, reason, killedBy, coveredBy });
    if (--entry.stagesLeft > 0 && isUndetected(entry.verdict)) return;
    open.delete(mutant);
    report(mutant, entry.verdict);
  }

  function noteTests({ flakyTests, skippedTests }: Omit<Decided, "reused">): void {
    for (const test of flakyTests) flaky.add(test);
    for (const test of skippedTests) skipped.add(test);
  }

  /** Hands out the mutants that compile and that `settled` does not take. */
  function queueOf(waiting: Mutant[], settled: (mutant: Mutant) => boolean): MutantQueue {
    const queue = waiting.values();
    return async () => {
      for (const mutant of queue) {
        const reason = await unlessAborted(signal, Promise.resolve(typeErrors.get(mutant)));
        if (reason !== undefined) note(mutant, { status: "skipped", reason: portable(reason) });
        else if (!settled(mutant)) return mutant;
      }
      return undefined;
    };
  }

  /** The same, but for a look ahead: it settles nothing. */
  function previewOf(waiting: Mutant[]): MutantQueue {
    const queue = waiting.values();
    return async () => {
      for (const mutant of queue) if ((await typeErrors.get(mutant)) === undefined) return mutant;
      return undefined;
    };
  }

  async function runStage(stage: Stage): Promise<void> {
    const known = stage.suite && cache?.suite(stage.suite);
    const waiting = stage.mutants.filter((mutant) => open.has(mutant));
    const earlier = new Map(waiting.map((mutant) => [mutant, known?.unchanged(mutant)]));
    function unchanged(mutant: Mutant): boolean {
      const verdict = earlier.get(mutant);
      if (!verdict) return false;
      reused += 1;
      note(mutant, verdict);
      noteTests(verdict);
      return true;
    }

    const toTest = waiting.filter((mutant) => !earlier.get(mutant) && !(types && cache?.isRejected(mutant)));
    if (toTest.length === 0) return void (await queueOf(waiting, unchanged)());

    const { engine, baseline } = await stage.open(previewOf(toTest.filter((mutant) => !known?.has(mutant))));
    const saved = known?.after(baseline);
    function found(mutant: Mutant, finding: Finding): void {
      const whole = complete(finding, baseline.reaching(mutant), portable);
      saved?.save(mutant, whole);
      note(mutant, whole);
    }
    function stillHolds(mutant: Mutant): boolean {
      const finding = saved?.stillHolds(mutant);
      if (!finding) return false;
      reused += 1;
      found(mutant, finding);
      return true;
    }
    await engine.test(
      queueOf(waiting, (mutant) => unchanged(mutant) || stillHolds(mutant)),
      found,
    );
    noteTests({ flakyTests: baseline.flakyTests(), skippedTests: baseline.skippedTests });
  }

  for (const stage of stages) {
    await runStage(stage);
    await stage.close();
  }
  const untested: Verdict = { status: "no-coverage", reason: "Its package has no tests." };
  await queueOf([...open.keys()], (mutant) => (note(mutant, untested), true))();
  return { flakyTests: distinctTests(flaky), skippedTests: distinctTests(skipped), reused };
}

function complete(
  finding: Finding,
  reach: ReturnType<Baseline["reaching"]>,
  portable: Deciding["portable"],
): Finding {
  return { ...finding, reason: finding.reason && portable(finding.reason), coveredBy: reach?.tests };
}
