// Chooses the test files in which to look for each mutant's test.

import { join } from "node:path";
import type { Lab } from "../../executors/lab.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { RunResult } from "../../model/result.ts";
import { readSource } from "../../model/source.ts";
import { testFilesFor } from "../../report/findings/test-file.ts";
import type { OpenSuite } from "../../run/labs.ts";
import { fileOfUnit, testOf } from "../../runtime/core/test-id.ts";
import { groupBy, memoize } from "../../util/collections.ts";
import { isFile } from "../../util/disk.ts";
import { newTestFile, readTestFile, specifierFor, type TestFile } from "./test-file.ts";

/** What is to be looked for in one test file. */
export interface Job {
  /** The sources. */
  files: string[];
  /** How it would import those for which it is the first choice. */
  specifiers: string[];
  /** First choices go first, and leave fewer mutants to the others. */
  turn: number;
}

/** Besides its own test file, a source gets this many of the others that reach it. */
export const otherFiles = 2;

const sharedStart = (a: string, b: string): number =>
  a.split("/").findIndex((part, at) => part !== b.split("/")[at]);

/** By test file: its unit. Made-up calls and copies of tests stay away from services. */
export function usableUnits({ units }: Lab): Map<string, string> {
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

/** First those that reach the most of these mutants. */
function filesReaching(lab: Lab, mutants: Mutant[]): string[] {
  const reaching = mutants.flatMap((mutant) => [
    ...new Set(
      lab
        .reach(mutant)
        ?.flatMap(({ tests, mayDiffer }) => (mayDiffer ? tests.map((id) => testOf(id).file) : [])),
    ),
  ]);
  return [...groupBy(reaching, (file) => file)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([file]) => file);
}

export function planJobs(
  { root, sources, mutants: all }: Pick<RunResult, "root" | "sources" | "mutants">,
  { lab, suite }: OpenSuite & { lab: Lab },
  open: Mutant[],
): Map<TestFile, Job> {
  const units = new Map(
    [...usableUnits(lab)].filter(
      ([file]) => isFile(join(root, file)) && !sources.some((each) => each.file === file),
    ),
  );
  const read = memoize((file: string) =>
    readTestFile(readSource(root, file), units.get(file)!, suite.runner),
  );
  const jobs = new Map<TestFile, Job>();
  const isTaken = (file: string): boolean =>
    isFile(join(root, file)) || [...jobs.keys()].some(({ source }) => source.file === file);

  for (const [file, own] of groupBy(open, (each) => each.file)) {
    const favourite = testFilesFor(
      file,
      all.filter((each) => each.file === file),
      [...units.keys()],
    )(all.filter((each) => own.includes(each)));
    const chosen = [...new Set([favourite ?? "", ...filesReaching(lab, own)])]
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
  return jobs;
}
