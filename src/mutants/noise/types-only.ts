import { ts } from "ts-morph";
import { isWrapper, unwrap } from "../../../mutators/support/syntax.ts";
import type { Candidate } from "../candidates.ts";
import { isErased } from "../walk.ts";
import type { NoiseFilter } from "./filter.ts";

export const typesOnly: NoiseFilter = {
  name: "types-only",
  open:
    ({ tree }) =>
    (candidate) =>
      vanishes(candidate, tree.text) ? "The edit vanishes when types are erased" : undefined,
};

function vanishes({ node, start, end, text }: Candidate, file: string): boolean {
  if (ts.isBlock(node) && text === "{}") return node.statements.every(isErased);
  if (ts.findAncestor(node, isErased)) return true;
  if (!isWrapper(node) || start !== node.getStart() || end !== node.end) return false;
  if (text === node.expression.getText() || text === unwrap(node).getText())
    return !ts.isParenthesizedExpression(node);
  const endsInType = ts.isAsExpression(node) || ts.isSatisfiesExpression(node);
  return endsInType && text.startsWith(file.slice(start, node.type.getStart()));
}
