// `--verify`: tests a sample of the warm and cached verdicts again on the swap engine, whose verdict is the reference.

import type { Mutant } from "../model/mutant.ts";
import type { Verdict, Verification } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import type { Suite } from "../model/suite.ts";
import { tellVerification } from "../report/terminal/verification.ts";
import { isBaselineError } from "../util/errors.ts";
import type { BaselineContext } from "./baseline/context.ts";
import { type Stage, suiteStage } from "./stages.ts";
import type { Testing } from "./test-stage.ts";

/** What swap has said of one mutant so far. */
interface Check {
  before: Verdict;
  /** That of the last suite that it met. Only the last can have detected it. */
  onSwap?: Verdict;
  /** Set when a suite that has a say could not be run. */
  isPartial?: boolean;
  /** Each puts one suite's verdict in the cache. */
  saves: (() => void)[];
}

const isDetected = ({ onSwap }: Check): boolean => onSwap !== undefined && !isUndetected(onSwap);

/** Reports the verdicts that the tally held back, each with swap's in its place if the two differ. */
export async function verify(context: BaselineContext, stages: Stage[], testing: Testing): Promise<void> {
  const { tally } = testing;
  const checks = new Map<Mutant, Check>(
    tally.held().map(([mutant, before]) => [mutant, { before, saves: [] }]),
  );
  for (const { suite, mutants } of stages) {
    const waiting = new Map<Mutant, Check>();
    for (const mutant of mutants) {
      const check = checks.get(mutant);
      if (check && !isDetected(check)) waiting.set(mutant, check);
    }
    if (suite && waiting.size > 0) await checkOnSwap(context, suite, waiting, testing);
  }

  const verification: Verification = { checked: 0, unchecked: 0, differences: [] };
  const corrected = new Map<Mutant, Verdict>();
  for (const [mutant, check] of checks) {
    const { before, onSwap, saves } = check;
    if (!onSwap || (check.isPartial && !isDetected(check))) {
      verification.unchecked += 1;
      continue;
    }
    verification.checked += 1;
    if (isUndetected(before) === isUndetected(onSwap)) continue;
    const { checksum } = mutant;
    verification.differences.push({ checksum, before: before.status, onSwap: onSwap.status });
    corrected.set(mutant, onSwap);
    for (const save of saves) save();
  }
  tally.release(corrected, verification);
  tellVerification(verification, [...checks.keys()], context.log);
}

async function checkOnSwap(
  context: BaselineContext,
  suite: Suite,
  checks: Map<Mutant, Check>,
  { tally, cache, portable, throwIfEscaped }: Testing,
): Promise<void> {
  const { options, log } = context;
  const { flakyTests } = tally.result();
  const mutants = [...checks.keys()];
  const onSwap: BaselineContext = {
    ...context,
    options: { ...options, engine: "swap", skipFailingTests: false },
    // The suite has been announced with the engine that gave its verdicts.
    log: { ...log, info: log.verbose },
    isFlaky: flakyTests.length > 0,
  };
  const stage = suiteStage(onSwap, suite, mutants);
  try {
    const { engine, baseline } = await stage.open();
    const saved = cache?.suite(suite).after(baseline);
    const queue = mutants.values();
    await engine.test(
      async () => queue.next().value,
      (mutant, tested) => {
        throwIfEscaped();
        const check = checks.get(mutant);
        if (!check) return;
        const verdict = { status: tested.status, reason: tested.reason && portable(tested.reason) };
        check.onSwap = verdict;
        check.saves.push(() => saved?.save(mutant, verdict));
      },
    );
  } catch (error) {
    if (!isBaselineError(error)) throw error;
    throwIfEscaped();
    for (const check of checks.values()) check.isPartial = true;
    const why = options.skipFailingTests
      ? "Swap runs the whole command, so it cannot leave out the tests that fail without any mutant."
      : portable(error.message);
    log.warn(`--verify cannot run \`${suite.command}\` on swap. ${why}`);
  } finally {
    await stage.close();
  }
}
