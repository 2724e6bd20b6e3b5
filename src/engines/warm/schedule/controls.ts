// A kill counts only if the same tests pass without the mutant, in the process that reported it.
import { mayBeFlaky, type Profile } from "../baseline/profile.ts";
import { failureByChance, runControl, type TrialContext } from "./flakiness.ts";
import type { Knowledge } from "./knowledge.ts";
import { keyOf, type Kill, type Trial } from "./trial.ts";

/** Whether a trial passes without any mutant. */
type Control = (trial: Trial) => Promise<boolean>;

/** Many kills of a batch need the same control, and it runs once for them all. */
function sharedControls({ executor }: TrialContext): Control {
  const passed = new Map<string, boolean>();
  return async (trial) => {
    const passes = passed.get(keyOf(trial)) ?? !(await runControl(executor, trial));
    passed.set(keyOf(trial), passes);
    return passes;
  };
}

/** One run for each unit, of the tests that killed. A kill outside any test needs its own trial again. */
function healthChecks(kills: Kill[]): Trial[] {
  const killers = new Map<Profile, Set<string>>();
  const others: Trial[] = [];
  for (const { trial, failure } of kills) {
    if (failure.test === undefined) others.push(trial);
    else killers.set(trial.unit, (killers.get(trial.unit) ?? new Set<string>()).add(failure.test));
  }
  return [...[...killers].map(([unit, tests]) => ({ unit, select: [...tests], exact: false })), ...others];
}

/** A new process holds no leftovers, but a unit that the cache vouched for has yet to pass in this run. */
const needsHealthCheck = ({ fresh, trial }: Kill): boolean => !fresh || trial.unit.origin === "cache";

/** The units for which an earlier mutant may have contaminated the process. */
async function suspectUnits(passes: Control, kills: Kill[]): Promise<Set<Profile>> {
  const suspect = new Set<Profile>();
  for (const check of healthChecks(kills.filter(needsHealthCheck))) {
    if (!(await passes(check))) suspect.add(check.unit);
  }
  return suspect;
}

/** Whether its test or its selection has been seen to fail without any mutant. */
function isDiscredited(knowledge: Knowledge, { trial, failure: { test } }: Kill): boolean {
  return (test !== undefined && knowledge.flaky.has(test)) || knowledge.passesAlone(trial) === false;
}

/** The control that fails, if the kill comes from a contaminated process or from running only some of the tests. */
async function failedControl(
  { knowledge }: TrialContext,
  passes: Control,
  { trial }: Kill,
  isSuspect: boolean,
): Promise<Trial | undefined> {
  if (!isSuspect && (!trial.select || knowledge.passesAlone(trial))) return undefined;
  if (!(await passes(trial))) return trial;
  knowledge.notePassesAlone(trial, true);
  return undefined;
}

/** A test that may be flaky is repeated before its first kill counts. Gives the repeat that fails, if one does. */
async function failedRepeat(
  context: TrialContext,
  passes: Control,
  kill: Kill,
  batch: Kill[],
): Promise<Trial | undefined> {
  const { knowledge } = context;
  const isDoubted = (each: Kill): boolean =>
    mayBeFlaky(each.trial.unit, each.failure.test) && !knowledge.isSteady(each);
  if (!isDoubted(kill)) return undefined;
  if (!knowledge.expectsFlakiness()) return void knowledge.noteSteady(kill);

  async function repeat(trial: Trial, kills: Kill[]): Promise<Trial | undefined> {
    if (await failureByChance(context, trial)) return trial;
    for (const each of kills) knowledge.noteSteady(each);
    return undefined;
  }

  const { trial, failure } = kill;
  if (failure.test === undefined) return (await passes(trial)) ? repeat(trial, [kill]) : trial;
  // Most of a run's time goes on loading, so the unit's other doubted tests come along, until one has proved flaky.
  const alike = batch.filter(
    (each) => each.trial.unit === trial.unit && each.failure.test !== undefined && isDoubted(each),
  );
  for (const kills of knowledge.flaky.size === 0 ? [alike, [kill]] : [[kill]]) {
    const selection = { ...trial, select: [...new Set(kills.flatMap((each) => each.failure.test ?? []))] };
    if (await passes(selection)) return repeat(selection, kills);
  }
  return repeat(trial, [kill]);
}

/** Repeats a failed control in a new process, to learn whether the process, the selection or the test was at fault. */
async function learnWhyItFailed(context: TrialContext, trial: Trial): Promise<void> {
  const { executor, knowledge } = context;
  await executor.renew();
  const { failure: atOnce } = await executor.run(trial);
  const hasFlakyCandidates = trial.unit.tests.some(({ nondeterministic }) => nondeterministic);
  const failure = atOnce ?? (hasFlakyCandidates ? await failureByChance(context, trial) : undefined);
  if (!failure) return;
  if (trial.select) {
    knowledge.notePassesAlone(trial, false);
    // A selection that has never passed may only miss an earlier test, which does not make its own tests flaky.
    if (atOnce) return;
  }
  if (failure.test !== undefined) knowledge.noteFlaky(failure.test);
  else if (!trial.select) knowledge.noteNeedsSwap(trial.unit);
}

/** Returns the kills that cannot be trusted. Whatever made them so is noted, and will not mislead a retest. */
export async function distrusted(context: TrialContext, kills: Kill[]): Promise<Set<Kill>> {
  const passes = sharedControls(context);
  const suspect = await suspectUnits(passes, kills);
  const found = new Set<Kill>();
  let isReplaced = false;
  for (const kill of kills) {
    const isSuspect = suspect.has(kill.trial.unit) && needsHealthCheck(kill);
    // Once the process has been replaced, no control can speak for the old one.
    if (isDiscredited(context.knowledge, kill) || (isSuspect && isReplaced)) {
      found.add(kill);
      continue;
    }
    const control =
      (await failedControl(context, passes, kill, isSuspect)) ??
      (await failedRepeat(context, passes, kill, kills));
    if (!control) continue;
    found.add(kill);
    isReplaced = true;
    await learnWhyItFailed(context, control);
  }
  return found;
}
