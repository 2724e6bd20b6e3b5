import { ts } from "ts-morph";
import type { Candidate } from "./candidates.ts";
import { syntaxErrors } from "./load.ts";

/** Why an edit does not parse, if it does not. Only the top-level statement around it is parsed again. */
export function syntaxErrorOf({ node, start, end, text }: Candidate): string | undefined {
  const tree = node.getSourceFile();
  const { pos, end: last } = ts.findAncestor(node, (each) => each.parent === tree) ?? tree;
  const edited = tree.text.slice(pos, start) + text + tree.text.slice(end, last);
  const [error] = syntaxErrors(ts.createSourceFile(tree.fileName, edited, ts.ScriptTarget.Latest));
  return error && ts.flattenDiagnosticMessageText(error.messageText, " ");
}
