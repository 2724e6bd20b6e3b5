import { ts } from "ts-morph";
import { nodeAround } from "../../../../mutators/support/syntax.ts";
import type { MutantResult } from "../../../model/result.ts";
import type { Source } from "../../../model/source.ts";
import { parseSource } from "../../../mutants/parse.ts";
import { isInTemplate } from "../../../mutants/templates/places.ts";
import { orElse } from "../../../util/disk.ts";

/** A mutant in its syntax tree. */
export interface Site {
  mutant: MutantResult;
  /** The smallest node that holds the edit. In a template, that is the whole tree. */
  node: ts.Node;
  original: string;
  inTemplate: boolean;
}

export function sitesIn(source: Source): (mutant: MutantResult) => Site {
  // A report that is merged may hold a text that the parser refuses. Its mutants are then grouped by line alone.
  const tree =
    orElse(() => parseSource(source).compilerNode, undefined) ??
    ts.createSourceFile(source.file, "", ts.ScriptTarget.Latest);
  return (mutant) => {
    const inTemplate = orElse(() => isInTemplate(source, mutant), false);
    const original = source.text.slice(mutant.start, mutant.end);
    return { mutant, node: inTemplate ? tree : nodeAround(tree, mutant), original, inTemplate };
  };
}
