// Chooses tests that can all go together without the loss of a kill.

import type { Lab } from "../../executors/lab.ts";
import type { Mutant } from "../../model/mutant.ts";
import { addTo } from "../../util/collections.ts";
import { fails } from "./kills.ts";

/** Takes the tests in order, and lets one go if each of its kills has another killer that is still there. */
export function removable<Key>(tests: string[], killers: Map<Key, string[]>): Set<string> {
  const left = new Map([...killers].map(([key, own]) => [key, new Set(own)]));
  const killsOf = new Map<string, Set<string>[]>();
  for (const own of left.values()) for (const test of own) addTo(killsOf, test, own);
  const removed = new Set<string>();
  for (const test of tests) {
    const kills = killsOf.get(test) ?? [];
    if (kills.some(({ size }) => size === 1)) continue;
    for (const own of kills) own.delete(test);
    removed.add(test);
  }
  return removed;
}

/** One test may prepare another. This gives the tests without which the rest of their unit fails, or kills less. */
export async function neededByOthers(
  lab: Lab,
  removed: ReadonlySet<string>,
  killers: Map<Mutant, string[]>,
): Promise<string[]> {
  const needed = lab.units.map(async ({ id: unit, tests }): Promise<string[]> => {
    const only = tests.flatMap(({ id }) => (removed.has(id) ? [] : id));
    if (only.length === 0 || only.length === tests.length) return [];
    const kept = new Set(only);
    // Each kill is left to the first of its killers that stays.
    const owed = [...killers].flatMap(([mutant, own]) =>
      kept.has(own.find((test) => !removed.has(test)) ?? "") ? mutant : [],
    );
    const holds =
      !fails(await lab.run({ unit, only })) &&
      [...(await lab.runEach({ unit, only }, owed)).values()].every(fails);
    return holds ? [] : tests.flatMap(({ id }) => (removed.has(id) ? id : []));
  });
  return (await Promise.all(needed)).flat();
}
