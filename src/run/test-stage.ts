// Takes the open mutants through one stage: the type filter, then the cache, and only then the tests.

import type { Cache } from "../cache/cache.ts";
import type { MutantQueue } from "../executors/engine.ts";
import type { TestedVerdict } from "../model/baseline.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Verdict } from "../model/result.ts";
import { isDetected } from "../model/score.ts";
import { withCanaries } from "./canaries.ts";
import type { Remembering } from "./remember-kills.ts";
import type { Stage } from "./stages.ts";
import { merged, type Tally } from "./tally.ts";
import type { TypeErrors } from "./type-errors.ts";

export interface Testing {
  tally: Tally;
  cache?: Cache;
  memory?: Remembering;
  types: TypeErrors;
  /** Without it, mutants are tested in the order of their files. */
  inOrder?(mutants: Mutant[]): Mutant[];
  /** Run every test file whatever the cache knows, so that the workers are warm for a session's next round. */
  warmsUp?: boolean;
  /** Takes the paths of this machine out of a message. */
  portable(text: string): string;
  throwIfEscaped(): void;
  /** As in `Scratch`. */
  takeStops(checksum: string): string | undefined;
}

/** Whether the cache has all of a stage's verdicts from when every project file was as it is now. */
export function isSettledByCache(
  { suite, mutants }: Stage,
  cache: Cache | undefined,
  typed: boolean,
): boolean {
  const known = suite && cache?.suite(suite);
  return mutants.every((mutant) => known?.unchanged(mutant) ?? (typed && cache?.isRejected(mutant)));
}

export async function testStage(stage: Stage, testing: Testing): Promise<void> {
  const { tally, cache, types } = testing;
  const known = stage.suite && cache?.suite(stage.suite);
  const waiting = (testing.inOrder?.(stage.mutants) ?? stage.mutants).filter((mutant) =>
    tally.open.has(mutant),
  );
  const unchanged = new Map(waiting.map((mutant) => [mutant, known?.unchanged(mutant)]));
  const toTest = waiting.filter(
    (mutant) => !unchanged.get(mutant) && !(types.isOn && cache?.isRejected(mutant)),
  );

  function reuseUnchanged(mutant: Mutant): boolean {
    const verdicts = unchanged.get(mutant);
    if (!verdicts) return false;
    for (const verdict of verdicts) tally.addTests(verdict);
    for (const verdict of verdicts.filter(isDetected)) testing.memory?.onDetected(mutant, verdict);
    tally.add(
      mutant,
      verdicts.reduce<Verdict>(merged, { status: "no-coverage", reason: verdicts[0]?.reason }),
      "cache",
    );
    return true;
  }

  // No baseline is needed when nothing is left to test.
  const warmsUp = testing.warmsUp && !stage.suite?.swapReason;
  if (toTest.length === 0 && !warmsUp) return void (await queueOf(waiting, testing, reuseUnchanged)());

  const { engine, baseline } = await stage.open(
    toTest,
    known && (warmsUp ? () => undefined : known.savedUnits),
  );
  const saved = known?.after(baseline);

  function record(mutant: Mutant, verdict: TestedVerdict, source?: "cache" | "warm"): void {
    testing.throwIfEscaped();
    const said = [testing.takeStops(mutant.checksum), verdict.reason].filter(Boolean).join("\n");
    const reason = said ? testing.portable(said) : undefined;
    const whole = { ...verdict, reason, coveredBy: baseline.reaching(mutant)?.tests };
    saved?.save(mutant, whole);
    if (isDetected(verdict)) testing.memory?.onDetected(mutant, verdict, baseline);
    tally.add(mutant, whole, source);
  }

  function reuseIfStillTrue(mutant: Mutant): boolean {
    const verdict = saved?.stillHolds(mutant);
    if (verdict) record(mutant, verdict, "cache");
    return verdict !== undefined;
  }

  const next = queueOf(waiting, testing, (mutant) => reuseUnchanged(mutant) || reuseIfStillTrue(mutant));
  await withCanaries(engine, types)(next, (mutant, verdict) =>
    record(mutant, verdict, verdict.isFromSwap ? undefined : "warm"),
  );
  tally.addTests({ flakyTests: baseline.flakyTests(), skippedTests: baseline.skippedTests });
}

/** Gives their verdict to the mutants that no stage had a say on. */
export async function settleUntested(testing: Testing, mutants?: Mutant[]): Promise<void> {
  const { tally } = testing;
  await queueOf(
    mutants?.filter((mutant) => tally.open.has(mutant)) ?? [...tally.open.keys()],
    testing,
    (mutant) => {
      tally.add(mutant, { status: "no-coverage", reason: "Its package has no tests." });
      return true;
    },
  )();
}

/** Hands out the mutants that compile and that `settle` does not give a verdict. */
function queueOf(
  mutants: Mutant[],
  { types, tally, portable }: Testing,
  settle: (mutant: Mutant) => boolean,
): MutantQueue {
  const queue = mutants.values();
  return async () => {
    for (const mutant of queue) {
      const error = await types.of(mutant);
      if (error !== undefined) tally.add(mutant, { status: "skipped", reason: portable(error) });
      else if (!settle(mutant)) return mutant;
    }
    return undefined;
  };
}
