// The two searches in one test file: for an assertion that its tests lack, and for an input that they lack.

import { ts } from "ts-morph";
import { nodeAround } from "../../../mutators/support/syntax.ts";
import type { Experiment, Lab } from "../../executors/lab.ts";
import type { Mutant } from "../../model/mutant.ts";
import { encodeText, type Source } from "../../model/source.ts";
import { parseSource } from "../../mutants/parse.ts";
import { type Difference, type Facts, type Found, REPLAYED, UNSTEADY } from "../../runtime/core/study.ts";
import { testOf } from "../../runtime/core/test-id.ts";
import type { Log } from "../../util/log.ts";
import { constantsOf } from "./constants.ts";
import { type Callable, EXPLORER, explorerText } from "./entries.ts";
import { observedText, type Place } from "./places.ts";
import type { TestFile } from "./test-file.ts";
import type { Variants } from "./variants.ts";

export interface Workshop {
  lab: Lab;
  tests: TestFile;
  hidden: string[];
  /** A value that names this folder is not the same in the project. */
  scratchDir: string;
  log: Log;
}

/** The search for inputs gets this long for each mutant, within these bounds for one test file. */
const searchMs = { each: 60, least: 400, most: 5000 };

const variantMs = 200;

export const withText = (
  { unit, runsAs, source }: TestFile,
  text: string,
): Pick<Experiment, "unit" | "files"> => ({
  unit,
  files: new Map([[runsAs, encodeText(text, source.encoding)]]),
});

/** By mutant, and then by place. */
export type Seen = Map<Mutant, Record<number, Difference[]>>;

export async function findAssertions(workshop: Workshop, places: Place[], mutants: Mutant[]): Promise<Seen> {
  const { lab, tests } = workshop;
  const isOwn = (id: string): boolean => testOf(id).file === tests.source.file;
  const reaches = mutants.flatMap((mutant) =>
    (lab.reach(mutant) ?? []).flatMap((each) =>
      each.unit === tests.unit && each.mayDiffer && each.tests.some(isOwn) ? mutant : [],
    ),
  );
  if (reaches.length === 0 || places.length === 0) return new Map();
  const only = lab.units
    .find(({ id }) => id === tests.unit)!
    .tests.flatMap(({ id }) => (isOwn(id) ? id : []));
  return compare(workshop, { ...withText(tests, observedText(tests, places)), only }, reaches);
}

export function findInVariants(
  workshop: Workshop,
  { tests, titles, places }: Variants,
  mutants: Mutant[],
): Promise<Seen> {
  return compare(
    workshop,
    { ...withText(tests, observedText(tests, places)), titles, extraMs: variantMs * places.length },
    mutants,
    true,
  );
}

/** Runs tests that hand over their values: twice on the original, and then with each mutant. */
async function compare(
  { lab, hidden, scratchDir }: Workshop,
  observed: Experiment,
  mutants: Mutant[],
  endsAtDifference = false,
): Promise<Seen> {
  const [now, later] = await Promise.all(
    [false, true].map((isLater) => lab.run({ ...observed, study: { hidden, isLater } })),
  );

  const expected: Record<number, Facts> = {};
  for (const [place, first] of Object.entries(now?.studied?.facts ?? {})) {
    const second = later?.studied?.facts[Number(place)];
    const steady = (key: string): string =>
      first[key] === second?.[key] && !(key + first[key]).includes(scratchDir) ? first[key]! : UNSTEADY;
    if (second)
      expected[Number(place)] = Object.fromEntries(
        Object.keys({ ...first, ...second }).map((key) => [key, steady(key)]),
      );
  }
  if (Object.keys(expected).length === 0) return new Map();
  const replies = await lab.runEach({ ...observed, study: { hidden, expected, endsAtDifference } }, mutants);
  return new Map([...replies].map(([mutant, reply]) => [mutant, reply?.studied?.differences ?? {}]));
}

function runsOnLoad(sources: Source[], mutant: Mutant): boolean {
  const tree = parseSource(sources.find(({ file }) => file === mutant.file)!).compilerNode;
  return !ts.findAncestor(nodeAround(tree, mutant), ts.isFunctionLike);
}

export async function findInputs(
  { lab, tests, hidden, log }: Workshop,
  callable: Callable,
  sources: Source[],
  mutants: Mutant[],
): Promise<Map<Mutant, Found>> {
  const found = new Map<Mutant, Found>();
  if (callable.entries.length === 0 || mutants.length === 0) return found;
  const explorer = { ...withText(tests, explorerText(tests, callable)), titles: [EXPLORER] };
  const ms = Math.min(searchMs.most, searchMs.least + searchMs.each * mutants.length);
  const job = {
    ...constantsOf(sources, tests.source),
    switches: mutants.flatMap((each) => lab.switchOf(each) ?? []),
  };

  /** A call that takes its process down costs only the search among a few entries. */
  async function searchAmong(entries: Callable["entries"], triesLeft: number): Promise<void> {
    const reply = await lab.run({
      ...explorer,
      extraMs: ms,
      study: { hidden, search: { ...job, entries, ms } },
    });
    const { studied } = reply ?? {};
    log.debug(
      `${tests.source.file}: ${entries.length} entries, ${studied?.tried.length} inputs kept. ${reply?.failures[0]?.message ?? ""}`,
    );
    if (!studied) {
      const half = entries.length >> 1;
      if (triesLeft > 0 && half > 0)
        await Promise.all(
          [entries.slice(0, half), entries.slice(half)].map((some) => searchAmong(some, triesLeft - 1)),
        );
      return;
    }
    const idOf = (mutant: Mutant): number => lab.switchOf(mutant)?.id ?? Number.NaN;
    for (const mutant of mutants)
      if (studied.found[idOf(mutant)]) found.set(mutant, studied.found[idOf(mutant)]!);

    const size = ({ program }: { program: Found["program"] }): number =>
      program.steps.join().length + program.call.length;
    const covered = new Set(studied.covered);
    // No switch shows a mutant that has none, or one whose code ran before the calls.
    const needsReplay = (mutant: Mutant): boolean => {
      const own = lab.switchOf(mutant);
      if (own && covered.has(own.probe)) return false;
      return runsOnLoad(sources, mutant) || (!own && covered.has(lab.probeOf(mutant)));
    };
    const unmet = mutants.filter((mutant) => !found.has(mutant) && needsReplay(mutant));
    if (unmet.length === 0 || covered.size === 0) return;
    const replay = studied.tried.toSorted((a, b) => size(a) - size(b));
    for (const [mutant, again] of await lab.runEach(
      { ...explorer, extraMs: ms, study: { hidden, replay } },
      unmet,
    ))
      if (again?.studied?.found[REPLAYED]) found.set(mutant, again.studied.found[REPLAYED]);
  }
  await searchAmong(callable.entries, 1);
  return found;
}
