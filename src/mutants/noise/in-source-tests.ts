import { ts } from "ts-morph";
import { dottedName, unwrap } from "../../../mutators/support/syntax.ts";
import type { NoiseFilter } from "./filter.ts";

export const inSourceTests: NoiseFilter = {
  name: "in-source-tests",
  open:
    () =>
    ({ node }) =>
      ts.findAncestor(node, isTestBlock) ? "In an in-source test block" : undefined,
};

/** The condition or the body of `if (import.meta.vitest)`. Its else is real code. */
function isTestBlock(node: ts.Node): boolean {
  const { parent } = node;
  return (
    !!parent && ts.isIfStatement(parent) && node !== parent.elseStatement && needsVitest(parent.expression)
  );
}

function needsVitest(condition: ts.Node): boolean {
  const node = unwrap(condition);
  if (!ts.isBinaryExpression(node)) return dottedName(node) === "import.meta.vitest";
  const isAnd = node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
  return isAnd && (needsVitest(node.left) || needsVitest(node.right));
}
