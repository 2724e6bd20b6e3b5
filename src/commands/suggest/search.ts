// Takes each test file through the searches and the checks.

import type { Suggestion } from "../../cache/examples.ts";
import { differingByUnit, type Lab } from "../../executors/lab.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Example, RunResult } from "../../model/result.ts";
import type { OpenSuite } from "../../run/labs.ts";
import type { Log } from "../../util/log.ts";
import { plural } from "../../util/text.ts";
import { confirmed, typeChecked, type Written } from "./check.ts";
import type { Compile } from "./compiler.ts";
import { privateNamesIn } from "./constants.ts";
import { draftAssertions, draftCalls, titlesFor } from "./drafts.ts";
import { callableFrom } from "./entries.ts";
import { findAssertions, findInputs, findInVariants } from "./find.ts";
import { type Job, otherFiles, planJobs, usableUnits } from "./jobs.ts";
import { placesIn } from "./places.ts";
import type { TestFile } from "./test-file.ts";
import { variantsFor } from "./variants.ts";

export interface Progress {
  /** The mutants that have no test yet. */
  open: Set<Mutant>;
  /** Those for which a test was suggested before. The project may have it by now. */
  known: ReadonlySet<Mutant>;
  suggestions: Suggestion[];
  /** By checksum. */
  examples: Map<string, Example>;
}

export const dedented = (code: string): string =>
  code.replace(new RegExp(`^${/^[ \t]*/.exec(code)![0]}`, "gm"), "");

async function dropKilled(lab: Lab, mutants: Mutant[], { open, known }: Progress): Promise<void> {
  const usable = new Set(usableUnits(lab).values());
  for (const [unit, own] of differingByUnit(
    lab,
    mutants.filter((each) => known.has(each)),
  )) {
    if (!usable.has(unit)) continue;
    for (const [mutant, reply] of await lab.runEach(
      { unit },
      own.map((each) => each.mutant),
    ))
      if (reply?.endless || reply?.failures.length) open.delete(mutant);
  }
}

/** Takes a draft that has killed these mutants, unless they all have a test by now. */
function suggest(progress: Progress, tests: TestFile, draft: Written, killed: Mutant[]): void {
  const { file } = tests.source;
  const own = killed.filter((each) => progress.open.delete(each));
  if (own.length === 0) return;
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

export async function searchSuite(
  result: Pick<RunResult, "root" | "sources" | "mutants">,
  opened: OpenSuite & { lab: Lab },
  { progress, compile, log }: { progress: Progress; compile: Compile; log: Log },
): Promise<void> {
  const { sources } = result;
  const { lab, mutants, scratchDir } = opened;
  await dropKilled(lab, mutants, progress);
  const hidden = [...privateNamesIn(sources), "logger", "debug", "trace"];
  const jobs = planJobs(
    result,
    opened,
    mutants.filter((each) => progress.open.has(each)),
  );

  async function searchIn(tests: TestFile, { files, specifiers, turn }: Job): Promise<void> {
    const workshop = { lab, tests, hidden, scratchDir, log };
    const open = mutants.filter((each) => progress.open.has(each) && files.includes(each.file));
    if (open.length === 0) return;
    log.verbose(`Looking for tests of ${plural(open.length, "mutant")} in ${tests.source.file}.`);
    const [places, titleOf] = [placesIn(tests), titlesFor(tests)];
    const callable = callableFrom(tests, specifiers, compile);
    const own = sources.filter(({ file }) => files.includes(file));
    const found = await findInputs(workshop, callable, own, open);
    const calls = typeChecked(tests, draftCalls(tests, callable, found, titleOf), compile);
    const seen = await findAssertions(
      workshop,
      places,
      open.filter((each) => !calls.some(({ shows }) => shows.has(each))),
    );
    const copies = typeChecked(tests, draftAssertions(tests, places, seen, titleOf), compile);
    const left = open.filter((each) => ![...calls, ...copies].some(({ shows }) => shows.has(each)));
    const variants =
      turn === 0 && left.length > 0
        ? variantsFor(workshop, own, { open: left, all: mutants }, compile)
        : undefined;
    const shown = variants && (await findInVariants(workshop, variants, left));
    const varied = shown
      ? typeChecked(tests, draftAssertions(variants.tests, variants.places, shown, titleOf), compile)
      : [];
    log.debug(
      `${tests.source.file}: ${calls.length} calls, ${copies.length} copies, and ${varied.length} variants for ${left.length} mutants`,
    );
    for (const [draft, killed] of await confirmed(workshop, [...copies, ...varied, ...calls]))
      suggest(progress, tests, draft, killed);
  }

  for (let turn = 0; turn <= otherFiles; turn++) {
    const waiting = [...jobs].filter(([, job]) => job.turn === turn).values();
    const take = async (): Promise<void> => {
      for (const [tests, job] of waiting) await searchIn(tests, job);
    };
    await Promise.all(Array.from({ length: lab.workers }, take));
  }
}
