// What the working tree adds to the findings. None of it is needed, so a tree that cannot be read adds nothing.

import { join } from "node:path";
import type { Mutant } from "../../model/mutant.ts";
import type { RunResult } from "../../model/result.ts";
import { isUndetected } from "../../model/score.ts";
import { readSource, readText, type Source } from "../../model/source.ts";
import { changedSpans, touches } from "../../mutants/targets/changed-spans.ts";
import { changesSince } from "../../mutants/targets/changes.ts";
import { projectFiles } from "../../mutants/targets/files.ts";
import { declaresTests } from "../../mutants/targets/kinds.ts";
import { groupBy, memoize } from "../../util/collections.ts";
import { isFile, orElse } from "../../util/disk.ts";
import type { Surroundings } from "./findings.ts";

type Run = Pick<RunResult, "root" | "sources" | "mutants" | "changed">;

const TEST_NAME = /[-_.](test|spec)\.[cm]?[jt]sx?$/;
const IN_TEST_FOLDER = /(^|\/)(tests?|__tests__)\/.*\.[cm]?[jt]sx?$/;

export function testFilesIn(root: string): string[] {
  const isTest = (file: string): boolean =>
    TEST_NAME.test(file) ||
    (IN_TEST_FOLDER.test(file) && orElse(() => declaresTests(readText(join(root, file))), false));
  // Reports may be merged in a folder that is no project, and is of any size.
  if (!isFile(join(root, "package.json"))) return [];
  return orElse(() => projectFiles(root), []).filter(isTest);
}

/** For a terminal. Without `--since`, changed code is what has not been committed. */
export function surroundingsOf(run: Run): Surroundings {
  if (!run.mutants.some(isUndetected)) return {};
  return {
    changed:
      run.changed ?? orElse(() => uncommitted(run.root, run.sources, run.mutants.filter(isUndetected)), []),
    testFiles: testFilesIn(run.root),
    readTests: memoize((file: string) => orElse(() => readSource(run.root, file), undefined)),
  };
}

/** The checksums of those on lines that have not been committed. */
export function uncommitted(root: string, sources: Source[], mutants: Mutant[]): string[] {
  const changes = new Map(changesSince(root, "HEAD").map((change) => [change.path, change]));
  const byFile = groupBy(mutants, ({ file }) => file);
  return sources.flatMap(({ file, text }) => {
    const [change, own] = [changes.get(file), byFile.get(file)];
    if (!change || !own) return [];
    const spans = changedSpans(change.before, text);
    return own
      .filter((mutant) => spans.some((span) => touches(mutant, span)))
      .map(({ checksum }) => checksum);
  });
}
