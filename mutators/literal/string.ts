import { SyntaxKind, ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { operatorOf } from "../support/operators.ts";
import { dottedName, isJsxSpace } from "../support/syntax.ts";

export const literalString: Mutator<SyntaxKind.StringLiteral> = {
  name: "literal/string",
  description: "Empties a string, or fills an empty one.",
  kinds: [SyntaxKind.StringLiteral],
  *mutate(node) {
    const { parent } = node.compilerNode;
    if (
      ts.isJsxAttribute(parent) ||
      isJsxSpace(parent) ||
      describesSymbol(parent) ||
      isComparedWithTypeof(parent)
    )
      return;
    yield replace(node, node.getLiteralText() === "" ? '"mutest"' : '""');
  },
};

function describesSymbol(parent: ts.Node): boolean {
  return ts.isCallExpression(parent) && dottedName(parent.expression) === "Symbol";
}

/** Emptying that string only forces the comparison, which other mutators do. */
function isComparedWithTypeof(parent: ts.Node): boolean {
  return (
    ts.isBinaryExpression(parent) &&
    /^[=!]=/.test(operatorOf(parent)!) &&
    [parent.left, parent.right].some(ts.isTypeOfExpression)
  );
}
