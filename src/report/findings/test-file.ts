// Chooses the test file in which a missing test is best written.
import type { MutantResult } from "../../model/result.ts";
import { compareText, groupBy } from "../../util/collections.ts";

const LAYOUT_FOLDER = /^(src|source|lib|app|tests?|specs?|__tests__|unit)$/;

/** What a source and its test have in common: `a/b` for both `src/a/b.ts` and `test/a/b.test.ts`. */
function subjectOf(file: string): string {
  const folders = file.split("/");
  const name = folders.pop()!.replace(/([-_.](test|spec))?\.\w+$/, "");
  return `/${[...folders.filter((folder) => !LAYOUT_FOLDER.test(folder)), name].join("/")}`.toLowerCase();
}

function filesThatReach(mutants: MutantResult[]): Set<string> {
  const files = new Set<string>();
  for (const { coveredBy = [] } of mutants) for (const { file } of coveredBy) if (file) files.add(file);
  return files;
}

/**
 * Takes all the mutants of one source, and gives the test file for some of them. It is the one that is named after the
 * source. Failing that, it is the one that kills most of the source's mutants, of those that reach these if any does.
 */
export function testFilesFor(
  file: string,
  all: MutantResult[],
  projectTests: readonly string[],
): (mutants: MutantResult[]) => string | undefined {
  const subject = subjectOf(file);
  const likeness = (test: string): number => {
    const shared = subjectOf(test);
    return subject.endsWith(shared) ? shared.length : 0;
  };
  const kills = groupBy(all, ({ killedBy }) => killedBy?.file ?? "");
  const killsBy = (test: string): number => kills.get(test)?.length ?? 0;
  const best = (files: Iterable<string>): string | undefined =>
    [...files].sort((a, b) => likeness(b) - likeness(a) || killsBy(b) - killsBy(a) || compareText(a, b))[0];
  // A file that is not known to reach the source may be the test of another with the same name, so all of its path must fit.
  const favourite = best([
    ...filesThatReach(all),
    ...projectTests.filter((test) => subjectOf(test) === subject),
  ]);
  return (mutants) =>
    favourite && likeness(favourite) ? favourite : (best(filesThatReach(mutants)) ?? favourite);
}
