import type { Mutant } from "../model/mutant.ts";
import {
  distinctTests,
  type MutantResult,
  type RunResult,
  type Test,
  type Verdict,
  type Verification,
} from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import type { Hooks } from "./hooks.ts";
import type { Plan } from "./plan.ts";
import { createSample, type Judged } from "./sample.ts";

type TestLists = Pick<RunResult, "flakyTests" | "skippedTests">;

export interface Tallied extends TestLists {
  mutants: MutantResult[];
  /** How many verdicts came from the cache. */
  reused: number;
  verification?: Verification;
}

/** Joins what the stages say of each mutant into one verdict, and reports that once. */
export interface Tally {
  /** Gives those of the mutants that have no verdict yet. A run that starts again calls it again. */
  begin(mutants: Mutant[], stages: { mutants: Mutant[] }[]): Mutant[];
  /** The mutants that wait for a verdict. */
  open: ReadonlyMap<Mutant, unknown>;
  /** A stage's verdict is final when it detects or skips the mutant, or when no other stage has a say. */
  add(mutant: Mutant, verdict: Verdict, source?: "cache" | "warm"): void;
  /** The sample for `--verify`. Its verdicts may yet change, so they are not reported until `release`. */
  held(): Judged[];
  release(corrected: ReadonlyMap<Mutant, Verdict>, verification?: Verification): void;
  addTests(tests: TestLists): void;
  result(): Tallied;
}

/** A stage that does not reach a mutant leaves the earlier stages' verdict as it is. */
export function merged(earlier: Verdict | undefined, later: Verdict): Verdict {
  if (!earlier) return later;
  const lists = [earlier.coveredBy, later.coveredBy].filter((tests) => tests !== undefined);
  return {
    ...(later.status === "no-coverage" ? earlier : later),
    // Why it survives one suite need not be why it survives another.
    ...(earlier.status === "survived" &&
      later.status === "survived" &&
      !earlier.reason && { reason: undefined }),
    coveredBy: lists.length > 0 ? lists.flat() : undefined,
  };
}

export function createTally(
  { ignored, sources }: Pick<Plan, "ignored" | "sources">,
  hooks: Pick<Hooks, "onStart" | "onVerdict" | "onHeld">,
  sampleSize: number = 0,
): Tally {
  const results: MutantResult[] = [];
  const open = new Map<Mutant, { stagesLeft: number; verdict?: Verdict; tookShortcut?: boolean }>();
  const sample = sampleSize > 0 ? createSample(sampleSize, sources) : undefined;
  let verification: Verification | undefined;
  const [flaky, skipped] = [new Set<Test>(), new Set<Test>()];
  let [hasBegun, isReleased] = [false, false];
  let reused = 0;

  function report(result: MutantResult): void {
    results.push(result);
    hooks.onVerdict?.(result);
  }

  return {
    open,
    begin(mutants, stages) {
      const waiting = hasBegun ? [...open.keys()] : mutants;
      for (const mutant of waiting) open.set(mutant, { stagesLeft: 0 });
      for (const entry of stages.flatMap((stage) => stage.mutants.flatMap((each) => open.get(each) ?? []))) {
        entry.stagesLeft += 1;
      }
      if (!hasBegun) {
        hooks.onStart?.(mutants.length + ignored.length, sources);
        for (const result of ignored) report(result);
      }
      hasBegun = true;
      return waiting;
    },
    add(mutant, { status, reason, killedBy, coveredBy }, source) {
      const entry = open.get(mutant);
      if (!entry) return;
      if (source === "cache") reused += 1;
      entry.verdict = merged(entry.verdict, { status, reason, killedBy, coveredBy });
      // A detection rests on one stage alone, and a survival on them all.
      entry.tookShortcut = source !== undefined || (entry.tookShortcut && isUndetected(entry.verdict));
      if (--entry.stagesLeft > 0 && isUndetected(entry.verdict)) return;
      open.delete(mutant);
      const judged: Judged = [mutant, entry.verdict];
      const final = sample && entry.tookShortcut && status !== "error" ? sample.offer(judged) : judged;
      if (final !== judged) hooks.onHeld?.({ ...mutant, ...entry.verdict });
      if (final) report({ ...final[0], ...final[1] });
    },
    held: () => sample?.drawn() ?? [],
    release(corrected, found) {
      if (isReleased) return;
      [verification, isReleased] = [found, true];
      for (const [mutant, verdict] of sample?.drawn() ?? [])
        report({ ...mutant, ...(corrected.get(mutant) ?? verdict) });
    },
    addTests({ flakyTests, skippedTests }) {
      for (const test of flakyTests) flaky.add(test);
      for (const test of skippedTests) skipped.add(test);
    },
    result: () => ({
      mutants: results,
      flakyTests: distinctTests(flaky),
      skippedTests: distinctTests(skipped),
      reused,
      verification,
    }),
  };
}
