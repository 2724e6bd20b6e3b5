import { join } from "node:path";
import type { Mutant } from "../../model/mutant.ts";
import type { Project } from "../../model/project.ts";
import { readText, type Source } from "../../model/source.ts";
import type { Target } from "../../model/target.ts";
import { isFolder, orElse } from "../../util/disk.ts";
import type { Log } from "../../util/log.ts";
import type { Span } from "../tokens.ts";
import { changedSpans, touches } from "./changed-spans.ts";
import { type Change, changesSince } from "./changes.ts";
import { declaresTests, isTestSupport } from "./kinds.ts";
import { losesTest, lostReach } from "./lost-reach.ts";

export interface Since {
  /** The targets that changed, or that a lost test may have reached. */
  changed: Target[];
  supportFiles: string[];
  /** The checksums of the mutants on changed lines, and of those that a lost test may have reached. */
  touched(sources: Source[], mutants: Mutant[]): Set<string>;
}

export function readSince(project: Project, targets: Target[], ref: string, log: Log): Since {
  const changes = changesSince(project.root, ref);
  const textsBefore = new Map(changes.map(({ path, before }) => [path, before]));
  const targetFiles = new Set(targets.map(({ file }) => file));
  const support = changes.filter((change) => isSupport(project, change, targetFiles));
  const lost = lostReach(project, support);
  if (lost.anywhereSince) log.info(`${lost.anywhereSince}, so --since tests all mutants of the targets.`);
  else if (lost.files.size > 0) log.verbose("Tests were rewritten, so --since tests all that they import.");

  const isReopened = (file: string): boolean => lost.anywhereSince !== undefined || lost.files.has(file);
  // Git names only the folder of a submodule that changed, so all that is in it counts as new.
  const isChanged = (file: string): boolean =>
    file.split("/").some((_, index, parts) => textsBefore.has(parts.slice(0, index + 1).join("/")));
  return {
    changed: targets.filter(({ file }) => isChanged(file) || isReopened(file)),
    supportFiles: support.map(({ path }) => path).sort(),
    touched(sources, mutants) {
      const spans = new Map<string, Span[]>();
      for (const { file, text } of sources)
        if (isChanged(file)) spans.set(file, changedSpans(textsBefore.get(file), text));
      const hit = mutants.filter(
        (mutant) => isReopened(mutant.file) || spans.get(mutant.file)?.some((span) => touches(mutant, span)),
      );
      return new Set(hit.map(({ checksum }) => checksum));
    },
  };
}

function isSupport(project: Project, { path, before = "" }: Change, targetFiles: Set<string>): boolean {
  const fullPath = join(project.root, path);
  // A source may have held tests of its own, and a test file without its tests may pass for a source.
  const heldTests = declaresTests(before) || before.includes("import.meta.vitest");
  if (
    heldTests &&
    losesTest(
      before,
      orElse(() => readText(fullPath), ""),
    )
  )
    return true;
  if (targetFiles.has(path)) return false;
  // A submodule is judged as a file in it would be.
  return isTestSupport(project, path) || (isFolder(fullPath) && isTestSupport(project, `${path}/file`));
}
