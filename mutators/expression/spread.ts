import { Node, SyntaxKind, ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { isAssignedTo } from "../support/expressions.ts";

export const expressionSpread: Mutator<
  SyntaxKind.SpreadElement | SyntaxKind.SpreadAssignment | SyntaxKind.JsxSpreadAttribute
> = {
  name: "expression/spread",
  description: "Spreads nothing.",
  kinds: [SyntaxKind.SpreadElement, SyntaxKind.SpreadAssignment, SyntaxKind.JsxSpreadAttribute],
  *mutate(node) {
    const { parent, expression } = node.compilerNode;
    if (isAssignedTo(expression)) return;
    // A lone spread goes when literal/array or literal/object empties what holds it.
    if (ts.isArrayLiteralExpression(parent) && parent.elements.length === 1) return;
    if (ts.isObjectLiteralExpression(parent) && parent.properties.length === 1) return;
    yield replace(node.getExpression(), Node.isSpreadElement(node) ? "[]" : "{}");
  },
};
