import type { Retained } from "../../../worker/protocol.ts";
import type { Profile } from "../baseline/profile.ts";
import { keyOf, type Kill, type Trial } from "./trial.ts";

/** What all the workers of one engine learn about the tests after the baseline. Nothing else holds such state. */
export interface Knowledge {
  /** Ids of the tests that have both passed and failed without any mutant. Their failures count for nothing. */
  flaky: ReadonlySet<string>;
  noteFlaky(test: string): void;
  /** Whether what failed in this kill has passed many times in a row without any mutant. */
  isSteady(kill: Kill): boolean;
  noteSteady(kill: Kill): void;
  /** Whether that is still worth finding out by many runs. */
  expectsFlakiness(): boolean;
  /** Whether a trial's tests pass by themselves without any mutant. Undefined until they have been tried. */
  passesAlone(trial: Trial): boolean | undefined;
  notePassesAlone(trial: Trial, passes: boolean): void;
  /** Whether a kill by some of this unit's tests is to be tried on all of them. Asking counts as doing so. */
  takeWholeCheck(unit: Profile): boolean;
  /** A mutant has failed some tests only because the others did not run before them. */
  noteOrderMatters(): void;
  /** Whether only the swap engine can speak for a unit, by the baseline or by what happened since. */
  needsSwap(unit: Profile): boolean;
  noteNeedsSwap(unit: Profile): void;
  /** Whether state that dependencies have retained may still be the cause of a kill. */
  doubtsRetainedState(state: Retained): boolean;
  /** A kill that had met such state was tried in a new process. */
  noteKillRetried(stands: boolean): void;
}

/** Caches and counters change in most suites and fail no test, and a new process for every kill would cost tenfold. */
const killsToTrustRetainedState = { changed: 64, unknown: 8 };

/** Most suites read a clock or make random ids everywhere, and are not flaky. */
const testsToTrustSuite = 4;

/** Checking every such kill would take twice as long, so the checks end after this many milliseconds if all agree. */
const wholeChecksMs = 2000;

const whatFailed = ({ trial, failure }: Kill): string => failure.test ?? keyOf(trial);

export function createKnowledge(flakyAtBaseline: Iterable<string>): Knowledge {
  const flaky = new Set(flakyAtBaseline);
  const steady = new Set<string>();
  const selections = new Map<string, boolean>();
  const unreliable = new Set<Profile>();
  let killsThatStood = 0;
  let checksLeftMs = wholeChecksMs;
  return {
    flaky,
    noteFlaky: (test) => flaky.add(test),
    isSteady: (kill) => steady.has(whatFailed(kill)),
    noteSteady: (kill) => steady.add(whatFailed(kill)),
    expectsFlakiness: () => flaky.size > 0 || steady.size < testsToTrustSuite,
    passesAlone: (trial) => selections.get(keyOf(trial)),
    notePassesAlone: (trial, passes) => selections.set(keyOf(trial), passes),
    takeWholeCheck: (unit) => (checksLeftMs -= unit.ms) >= 0,
    noteOrderMatters: () => (checksLeftMs = Infinity),
    needsSwap: (unit) => unit.mode === "swap" || unreliable.has(unit),
    noteNeedsSwap: (unit) => unreliable.add(unit),
    doubtsRetainedState: (state) => killsThatStood < killsToTrustRetainedState[state],
    noteKillRetried: (stands) => (killsThatStood = stands ? killsThatStood + 1 : -Infinity),
  };
}
