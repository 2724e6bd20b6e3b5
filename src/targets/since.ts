import type { Mutant } from "../model/mutant.ts";
import type { Project } from "../model/project.ts";
import type { Source } from "../model/source.ts";
import type { Target } from "../model/target.ts";
import type { Span } from "../mutants/tokens.ts";
import { changedSpans, touches } from "./changed-spans.ts";
import { changesSince } from "./changes.ts";
import { isTestSupport } from "./kinds.ts";

export interface Since {
  /** The targets that changed. */
  changed: Target[];
  supportFiles: string[];
  /** The checksums of the mutants on changed lines. */
  touched(sources: Source[], mutants: Mutant[]): Set<string>;
}

export function readSince(project: Project, targets: Target[], ref: string): Since {
  const changes = new Map(changesSince(project.root, ref).map(({ path, before }) => [path, before]));
  const targetFiles = new Set(targets.map(({ file }) => file));
  // Git names only the folder of a submodule that changed, so all that is in it counts as new.
  const isChanged = (file: string): boolean =>
    file.split("/").some((_, index, parts) => changes.has(parts.slice(0, index + 1).join("/")));
  return {
    changed: targets.filter(({ file }) => isChanged(file)),
    supportFiles: [...changes.keys()]
      .filter((path) => !targetFiles.has(path) && isTestSupport(project, path))
      .sort(),
    touched(sources, mutants) {
      const spans = new Map<string, Span[]>();
      for (const { file, text } of sources)
        if (isChanged(file)) spans.set(file, changedSpans(changes.get(file), text));
      const hit = mutants.filter((mutant) => spans.get(mutant.file)?.some((span) => touches(mutant, span)));
      return new Set(hit.map(({ checksum }) => checksum));
    },
  };
}
