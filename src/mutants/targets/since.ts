import type { Mutant } from "../../model/mutant.ts";
import type { Project } from "../../model/project.ts";
import type { Source } from "../../model/source.ts";
import type { Target } from "../../model/target.ts";
import type { Span } from "../tokens.ts";
import { changedSpans, touches } from "./changed-spans.ts";
import { type Change, changesSince } from "./changes.ts";
import { mergeBase } from "./merge-base.ts";

export interface Since {
  /** The merge base. */
  base: string;
  changes: Change[];
  /** The targets that changed. */
  changed: Target[];
  /** The checksums of the mutants on changed lines. */
  touched(sources: Source[], mutants: Mutant[]): Set<string>;
}

export function readSince(project: Project, targets: Target[], ref: string): Since {
  const base = mergeBase(project.root, ref);
  const changes = changesSince(project.root, ref, base);
  const textsBefore = new Map(changes.map(({ path, before }) => [path, before]));
  // Git names only the folder of a submodule that changed, so all that is in it counts as new.
  const isChanged = (file: string): boolean =>
    file.split("/").some((_, index, parts) => textsBefore.has(parts.slice(0, index + 1).join("/")));
  return {
    base,
    changes,
    changed: targets.filter(({ file }) => isChanged(file)),
    touched(sources, mutants) {
      const spans = new Map<string, Span[]>();
      for (const { file, text } of sources)
        if (isChanged(file)) spans.set(file, changedSpans(textsBefore.get(file), text));
      const hit = mutants.filter((mutant) => spans.get(mutant.file)?.some((span) => touches(mutant, span)));
      return new Set(hit.map(({ checksum }) => checksum));
    },
  };
}
