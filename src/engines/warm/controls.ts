// A kill counts only if the same tests pass without the mutant, in the process that reported it.
import { type Bench, failureByChance, isChancy, type Kill, type Knowledge } from "./judge.ts";
import type { Profile } from "./profile.ts";
import { keyOf, type Trial } from "./trials.ts";

/** One run for each unit, of the tests that killed. When it passes, the process has not been spoiled for them. */
function healthChecks(kills: Kill[]): Trial[] {
  const killers = new Map<Profile, Set<string>>();
  const others = new Map<string, Trial>();
  for (const { trial, detection } of kills) {
    if (detection.test === undefined) others.set(keyOf(trial), trial);
    else killers.set(trial.unit, (killers.get(trial.unit) ?? new Set<string>()).add(detection.test));
  }
  return [
    ...[...killers].map(([unit, tests]) => ({ unit, select: [...tests], exact: false })),
    ...others.values(),
  ];
}

/** Returns the kills that cannot be trusted. Whatever made them so is noted, and will not mislead a retest. */
export async function distrusted<K extends Kill>(
  bench: Bench,
  knowledge: Knowledge,
  kills: K[],
): Promise<K[]> {
  const { selections, flaky, steady } = knowledge;
  const passed = new Map<string, boolean>();
  let renewed = false;

  async function passes(trial: Trial): Promise<boolean> {
    const key = keyOf(trial);
    if (!passed.has(key)) {
      if (trial.unit.mode === "fresh") await bench.renew();
      passed.set(key, !(await bench.run(trial)).detection);
    }
    return passed.get(key) ?? false;
  }

  /** After a failed control: is it the process, the selection, or the test? */
  async function explain(trial: Trial): Promise<void> {
    renewed = true;
    await bench.renew();
    const { detection } = await bench.run(trial);
    const fluke =
      detection ??
      (trial.unit.tests.some(({ nondeterministic }) => nondeterministic)
        ? await failureByChance(bench, trial)
        : undefined);
    if (!fluke) return;
    if (trial.select) selections.set(keyOf(trial), false);
    // The whole unit passed at the baseline, and so did this selection a moment ago if it has no `detection`.
    else if (fluke.test === undefined) trial.unit.mode = "swap";
    if (fluke.test !== undefined && (!trial.select || !detection)) flaky.add(fluke.test);
  }

  const unhealthy = new Set<Profile>();
  for (const check of healthChecks(kills.filter(({ fresh }) => !fresh))) {
    if (!(await passes(check))) unhealthy.add(check.unit);
  }

  /** The control that fails, if one does. A test that may be flaky is repeated before its first kill counts. */
  async function failedControl({ trial, detection }: Kill, suspect: boolean): Promise<Trial | undefined> {
    const key = keyOf(trial);
    if (suspect || (trial.select && !selections.has(key))) {
      if (!(await passes(trial))) return trial;
      selections.set(key, true);
    }
    const { test } = detection;
    if (!isChancy(trial, detection) || steady.has(test ?? key)) return undefined;
    const alone = test === undefined ? trial : { ...trial, select: [test] };
    const repeated = (await passes(alone)) ? alone : trial;
    if (await failureByChance(bench, repeated)) return repeated;
    steady.add(test ?? key);
    return undefined;
  }

  const bad: K[] = [];
  for (const kill of kills) {
    const suspect = unhealthy.has(kill.trial.unit) && !kill.fresh;
    const isVoid = flaky.has(kill.detection.test ?? "") || selections.get(keyOf(kill.trial)) === false;
    // Once the process has been replaced, no control can speak for the old one.
    const failed = isVoid || (suspect && renewed) ? "already" : await failedControl(kill, suspect);
    if (failed) bad.push(kill);
    if (typeof failed === "object") await explain(failed);
  }
  return bad;
}
