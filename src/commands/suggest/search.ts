// Chooses the test files in which to look for each mutant's test, and takes each through the searches and the checks.

import { join } from "node:path";
import type { Suggestion } from "../../cache/examples.ts";
import type { Lab } from "../../executors/lab.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Example, RunResult } from "../../model/result.ts";
import { readSource } from "../../model/source.ts";
import { testFilesFor } from "../../report/findings/test-file.ts";
import type { OpenSuite } from "../../run/labs.ts";
import { fileOfUnit, testOf } from "../../runtime/core/test-id.ts";
import { groupBy, memoize } from "../../util/collections.ts";
import { isFile } from "../../util/disk.ts";
import type { Log } from "../../util/log.ts";
import { plural } from "../../util/text.ts";
import { confirmed, typeChecked } from "./check.ts";
import type { Compile } from "./compiler.ts";
import { privateNamesIn } from "./constants.ts";
import { draftAssertions, draftCalls, titlesFor } from "./drafts.ts";
import { callableFrom } from "./entries.ts";
import { findAssertions, findInputs } from "./find.ts";
import { placesIn } from "./places.ts";
import { newTestFile, readTestFile, specifierFor, type TestFile } from "./test-file.ts";

export interface Progress {
  /** The mutants that have no test yet. */
  open: Set<Mutant>;
  /** Those for which a test was suggested before. The project may have it by now. */
  known: ReadonlySet<Mutant>;
  suggestions: Suggestion[];
  /** By checksum. */
  examples: Map<string, Example>;
}

/** Besides its own test file, a source gets this many of the others that reach it. */
const otherFiles = 2;

const sharedStart = (a: string, b: string): number =>
  a.split("/").findIndex((part, at) => part !== b.split("/")[at]);

export const dedented = (code: string): string =>
  code.replace(new RegExp(`^${/^[ \t]*/.exec(code)![0]}`, "gm"), "");

/** By test file: its unit. Made-up calls and copies of tests stay away from services. */
function usableUnits({ units }: Lab): Map<string, string> {
  const own = units.filter(({ usesService }) => !usesService);
  return new Map(
    own.flatMap(({ id, tests }) =>
      (tests.length > 0 ? tests.map((test) => testOf(test.id).file) : [fileOfUnit(id)]).map((file) => [
        file,
        id,
      ]),
    ),
  );
}

async function dropKilled(lab: Lab, mutants: Mutant[], { open, known }: Progress): Promise<void> {
  const pairs = mutants
    .filter((each) => known.has(each))
    .flatMap((mutant) =>
      (lab.reach(mutant) ?? []).flatMap(({ unit, mayDiffer }) => (mayDiffer ? { mutant, unit } : [])),
    );
  const usable = new Set(usableUnits(lab).values());
  for (const [unit, own] of groupBy(
    pairs.filter((each) => usable.has(each.unit)),
    (each) => each.unit,
  ))
    for (const [mutant, reply] of await lab.runEach(
      { unit },
      own.map((each) => each.mutant),
    ))
      if (reply?.endless || reply?.failures.length) open.delete(mutant);
}

export async function searchSuite(
  { root, sources, mutants: all }: Pick<RunResult, "root" | "sources" | "mutants">,
  { lab, suite, mutants, scratchDir }: OpenSuite & { lab: Lab },
  { progress, compile, log }: { progress: Progress; compile: Compile; log: Log },
): Promise<void> {
  const units = new Map(
    [...usableUnits(lab)].filter(
      ([file]) => isFile(join(root, file)) && !sources.some((each) => each.file === file),
    ),
  );
  await dropKilled(lab, mutants, progress);
  const read = memoize((file: string) =>
    readTestFile(readSource(root, file), units.get(file)!, suite.runner),
  );
  const hidden = [...privateNamesIn(sources), "logger", "debug", "trace"];
  const jobs = new Map<TestFile, { files: string[]; specifiers: string[]; turn: number }>();
  const isTaken = (file: string): boolean =>
    isFile(join(root, file)) || [...jobs.keys()].some(({ source }) => source.file === file);

  for (const [file, own] of groupBy(
    mutants.filter((each) => progress.open.has(each)),
    (each) => each.file,
  )) {
    const favourite = testFilesFor(
      file,
      all.filter((each) => each.file === file),
      [...units.keys()],
    )(all.filter((each) => own.includes(each)));
    const reaching = own.flatMap((each) => [
      ...new Set(
        lab
          .reach(each)
          ?.flatMap(({ tests, mayDiffer }) => (mayDiffer ? tests.map((id) => testOf(id).file) : [])),
      ),
    ]);
    const byUse = [...groupBy(reaching, (each) => each)]
      .sort(([, a], [, b]) => b.length - a.length)
      .map(([each]) => each);
    const chosen = [...new Set([favourite ?? "", ...byUse])]
      .filter((each) => units.has(each))
      .slice(0, 1 + otherFiles)
      .map(read);
    const [nearest] = [...units.keys()].sort((a, b) => sharedStart(b, file) - sharedStart(a, file));
    const model = chosen[0] ?? (nearest === undefined ? undefined : read(nearest));
    if (!model) continue;
    for (const [turn, tests] of (chosen.length > 0
      ? chosen
      : [newTestFile(model, file, isTaken)]
    ).entries()) {
      const job = jobs.get(tests) ?? { files: [], specifiers: [], turn };
      job.files.push(file);
      if (turn === 0) job.specifiers.push(specifierFor(file, tests, model));
      jobs.set(tests, { ...job, turn: Math.min(turn, job.turn) });
    }
  }

  async function searchIn(tests: TestFile, files: string[], specifiers: string[]): Promise<void> {
    const workshop = { lab, tests, hidden, scratchDir, log };
    const open = mutants.filter((each) => progress.open.has(each) && files.includes(each.file));
    if (open.length === 0) return;
    log.verbose(`Looking for tests of ${plural(open.length, "mutant")} in ${tests.source.file}.`);
    const [places, titleOf] = [placesIn(tests), titlesFor(tests)];
    const callable = callableFrom(tests, specifiers, compile);
    const found = await findInputs(
      workshop,
      callable,
      sources.filter(({ file }) => files.includes(file)),
      open,
    );
    const calls = typeChecked(tests, draftCalls(tests, callable, found, titleOf), compile);
    const seen = await findAssertions(
      workshop,
      places,
      open.filter((each) => !calls.some(({ shows }) => shows.has(each))),
    );
    const copies = typeChecked(tests, draftAssertions(tests, places, seen, titleOf), compile);

    const { file } = tests.source;
    const drafts = [...copies, ...calls];
    for (const [draft, killed] of await confirmed(workshop, drafts)) {
      const own = killed.filter((each) => progress.open.delete(each));
      if (own.length === 0) continue;
      const { at, code, imports } = draft;
      progress.suggestions.push({
        file,
        at,
        code,
        imports,
        kills: own.map(({ checksum }) => checksum),
        ...(file !== tests.runsAs && { head: tests.source.text }),
      });
      for (const mutant of own) {
        const shown = draft.shows.get(mutant) ?? { ...[...draft.shows.values()][0]!, mutated: undefined };
        const { expression, original, mutated } = shown;
        progress.examples.set(mutant.checksum, {
          expression,
          original,
          mutated,
          test: dedented(code),
          testFile: file,
        });
      }
    }
  }

  for (let turn = 0; turn <= otherFiles; turn++) {
    const waiting = [...jobs].filter(([, job]) => job.turn === turn).values();
    const take = async (): Promise<void> => {
      for (const [tests, { files, specifiers }] of waiting) await searchIn(tests, files, specifiers);
    };
    await Promise.all(Array.from({ length: lab.workers }, take));
  }
}
