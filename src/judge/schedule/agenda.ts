// Chooses which unit a worker runs next, and which mutants meet it there. Nothing here can change a verdict.
import { posix } from "node:path";
import { fileOfUnit } from "../../runtime/core/test-id.ts";
import { addTo, memoize } from "../../util/collections.ts";
import type { Profile } from "../baseline/profile.ts";
import { type Case, isWaitingFor } from "./cases.ts";
import type { Plan } from "./trial.ts";

export interface Batch {
  unit: Profile;
  cases: Case[];
}

export interface Agenda {
  add(each: Case): void;
  isEmpty(): boolean;
  /** Undefined when the other workers have all that is left in hand. `ease` says how cheaply this one can start a unit, and is 0 if it may not. */
  take(ease: (unit: Profile) => number): Batch | undefined;
  release(batch: Batch): void;
  noteResult(file: string, unit: Profile, killed: boolean): void;
}

/** A test file that is named after a source is this many times as likely to kill its mutants. */
const namesakeFactor = 4;

/** A mutant goes along only with a unit that takes at most this many times as long as its quickest. */
const alongFactor = 5;

const stemOf = memoize((file: string) => posix.basename(file).split(".")[0]?.toLowerCase());

/** `isAwaited` says whether the user is waiting for a case's verdict. `msOfTrial` is as in `Forecaster`. */
export function createAgenda(
  isAwaited: (each: Case) => boolean,
  msOfTrial: (unit: Profile) => number,
): Agenda {
  let open: Case[] = [];
  const running = new Set<Batch>();
  const tallyOf = memoize((_file: string) => memoize((_unit: Profile) => ({ runs: 2, kills: 1 })));

  /** The unit with the best chance of a kill for the time that a miss would cost. */
  function likeliest(each: Case, ease: (unit: Profile) => number): Profile | undefined {
    const { file } = each.mutant;
    let best: { unit: Profile; promise: number } | undefined;
    for (const { unit, differingTests } of each.reaches) {
      if (!each.todo.has(unit) || ease(unit) === 0) continue;
      const { runs, kills } = tallyOf(file)(unit);
      const name = stemOf(file) === stemOf(fileOfUnit(unit.id)) ? namesakeFactor : 1;
      const promise = (name * Math.log2(2 + differingTests) * kills) / runs / unit.ms;
      if (!best || promise > best.promise) best = { unit, promise };
    }
    return best?.unit;
  }

  const msOf = (unit: Profile, { origin: { from } }: Plan): number =>
    from === "probe"
      ? msOfTrial(unit)
      : from === "checkpoint"
        ? Math.max(msOfTrial(unit), unit.ms / 4)
        : unit.ms;

  function choose(ease: (unit: Profile) => number): Batch | undefined {
    const waitingIn = ({ unit, cases }: Batch): Case[] => cases.filter((each) => isWaitingFor(each, unit));
    const inRuns = new Set([...running].flatMap(waitingIn));
    const free = open.filter((each) => each.held === 0 && each.inHand === 0 && !inRuns.has(each));
    const votes = new Map<Profile, Case[]>();
    for (const each of free) {
      const unit = likeliest(each, ease);
      if (unit) addTo(votes, unit, each);
    }
    // A mutant that has passed its likeliest unit will probably have to pass all, so it goes along with any.
    const hasPassed = (each: Case): boolean => each.results.length > 0;
    const mayGoAlong = (each: Case, unit: Profile): boolean =>
      hasPassed(each) &&
      isWaitingFor(each, unit) &&
      [...each.todo.keys()].every(({ ms }) => unit.ms <= alongFactor * ms + 1000);
    const weightOf = (each: Case): number => (isAwaited(each) ? 1000 : 1) * (hasPassed(each) ? 1 : 100);
    const worthOf = ([unit, cases]: [Profile, Case[]]): number =>
      ease(unit) * cases.reduce((sum, each) => sum + weightOf(each), 0);
    const [[unit, voters] = []] = [...votes].sort((a, b) => worthOf(b) - worthOf(a));
    if (unit && voters) {
      const along = open.filter((each) => mayGoAlong(each, unit));
      return { unit, cases: [...new Set([...voters, ...along])] };
    }

    const joinable = [...running]
      .filter((batch) => ease(batch.unit) > 0)
      .map((batch) => ({ unit: batch.unit, cases: waitingIn(batch) }));
    // A second worker must first load all that the unit does, and the first may have finished by then.
    const isWorthJoining = ({ unit: own, cases }: Batch): boolean =>
      cases.reduce((sum, { todo }) => sum + msOf(own, todo.get(own)!), 0) >= own.ms;
    const isBusy = (own: Profile): boolean => [...running].some((batch) => batch.unit === own);
    const [other] = open
      .flatMap((each) => [...each.todo.keys()].filter((own) => mayGoAlong(each, own)))
      .filter((own) => !isBusy(own) && ease(own) > 0);
    if (other) return { unit: other, cases: open.filter((each) => mayGoAlong(each, other)) };
    return joinable.sort((a, b) => b.cases.length - a.cases.length).find(isWorthJoining);
  }

  const prune = (): Case[] => (open = open.filter(({ isDecided }) => !isDecided));
  return {
    add: (each) => open.push(each),
    isEmpty: () => prune().length === 0,
    take(ease) {
      prune();
      const batch = choose(memoize(ease));
      if (batch) running.add(batch);
      return batch;
    },
    release: (batch) => running.delete(batch),
    noteResult(file, unit, killed) {
      const tally = tallyOf(file)(unit);
      tally.runs += 1;
      tally.kills += Number(killed);
    },
  };
}
