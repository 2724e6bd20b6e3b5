import type { ts } from "ts-morph";
import type { Edit, Mutator } from "../../model/mutator.ts";
import type { Source } from "../../model/source.ts";
import { findCandidates } from "../candidates.ts";
import { addChecksums, type Identified } from "../checksum.ts";
import { parseSource } from "../parse.ts";
import { firstIndex } from "../positions.ts";
import { tokenize } from "../tokens.ts";
import { angularEdit } from "./angular-edits.ts";
import type { Template } from "./slot.ts";
import { standInFor } from "./stand-in.ts";
import { writeBack } from "./write-back.ts";

/** An edit of the file, with the candidate that it comes from. In a template, that is one of the stand-in. */
export interface Located extends Edit {
  candidate: Identified;
  /** In a template, where its tag or block starts. */
  anchor?: number;
}

/** What the mutators make of a template, and the tree of its stand-in. */
export function templateCandidates(
  source: Source,
  template: Template,
  mutators: readonly Mutator[],
): { tree: ts.SourceFile; located: Located[] } {
  const { framework, slots } = template;
  const [standIn, parts] = standInFor(source, template);
  const tree = parseSource(standIn).compilerNode;
  const identified = addChecksums(standIn.file, tokenize(tree).tokens, findCandidates(standIn, mutators));

  const located = identified.flatMap((candidate) => {
    const part = parts[firstIndex(parts.length, (index) => parts[index]!.end >= candidate.end)];
    if (!part || candidate.start < part.start) return [];
    const edit =
      framework === "angular"
        ? angularEdit(candidate, part, source.text, slots)
        : writeBack(candidate, part, source.text, framework);
    if (!edit || edit.text === source.text.slice(edit.start, edit.end)) return [];
    return { ...edit, candidate, anchor: part.slot.anchor };
  });
  return { tree, located };
}
