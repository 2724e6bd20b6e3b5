// After a save, the user waits to see whether the test that they wrote kills a survivor. Proving each of the others a
// survivor again takes long, so every one first meets just the edited tests. That decides the order, and no verdict.
import type { Mutant } from "../../../model/mutant.ts";
import { changedSpans } from "../../../targets/changed-spans.ts";
import { groupBy } from "../../../util/collections.ts";
import { testOf } from "../../../worker/test-id.ts";
import type { Round } from "../../rounds.ts";
import { type Executor, WorkerError } from "./executor.ts";
import type { LoopContext, Work } from "./worker-loop.ts";

const titleOf = (id: string): string => testOf(id).name.split(" > ").at(-1) ?? "";

function placesOf(title: string, text: string): number[] {
  const places: number[] = [];
  for (let at = text.indexOf(title); title !== "" && at >= 0; at = text.indexOf(title, at + 1))
    if (/["'`]/.test(text[at - 1] ?? "") && text[at - 1] === text[at + title.length]) places.push(at);
  return places;
}

/** A guess, by where the titles of one file's tests stand in its text. */
export function editedTests(ids: string[], { before, after }: { before: string; after: string }): string[] {
  const titles = ids.flatMap((id) => placesOf(titleOf(id), after).map((at) => ({ id, at })));
  const found = new Set(titles.map(({ id }) => id));
  const edited = changedSpans(before, after).flatMap(({ start, end }) => {
    const inside = titles.filter(({ at }) => start <= at && at < end);
    if (inside.length > 0) return inside.map(({ id }) => id);
    // A new test whose titles are computed.
    if (/\b(it|test)[.(]/.test(after.slice(start, end))) return ids.filter((id) => !found.has(id));
    const last = titles.reduce((latest, { at }) => (at < start ? Math.max(latest, at) : latest), -1);
    return titles.filter(({ at }) => at === last).map(({ id }) => id);
  });
  return [...new Set(edited)];
}

/** Gives each worker's view of the work. Mutants that the edited tests do not kill wait for the others. */
export function editedTestsFirst(
  { reach, planner, profiles }: Pick<LoopContext, "reach" | "planner" | "profiles">,
  round: Pick<Round, "editOf" | "wasUndetected">,
  work: Work,
): (executor: Executor) => Work {
  const ids = profiles.flatMap(({ tests }) => tests.map(({ id }) => id));
  const edited = new Set(
    [...groupBy(ids, (id) => testOf(id).file)].flatMap(([file, own]) => {
      const edit = round.editOf(file);
      return edit ? editedTests(own, edit) : [];
    }),
  );
  const putOff: Mutant[] = [];

  async function failsEditedTest(executor: Executor, mutant: Mutant): Promise<boolean> {
    for (const { unit, tests, exact } of reach(mutant) ?? []) {
      const select = tests.flatMap(({ id }) => (edited.has(id) ? id : []));
      if (select.length === 0 || unit.mode !== "warm") continue;
      const result = await executor.run({ unit, select, exact }, mutant).catch((error: unknown) => {
        if (!(error instanceof WorkerError)) throw error;
      });
      if (!result?.failure) continue;
      planner.noteKill(mutant, unit, result.failure.test);
      return true;
    }
    return false;
  }

  async function next(executor: Executor): Promise<Mutant | undefined> {
    for (;;) {
      const mutant = await work.next();
      const isSuspect = mutant !== undefined && edited.size > 0 && round.wasUndetected(mutant);
      if (isSuspect && (await failsEditedTest(executor, mutant))) return mutant;
      if (mutant) putOff.push(mutant);
      if (!isSuspect) return putOff.shift();
    }
  }

  return (executor) => ({ ...work, next: () => next(executor), isAwaited: round.wasUndetected });
}
