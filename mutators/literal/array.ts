import { SyntaxKind, ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { isAssignedTo } from "../support/expressions.ts";
import { dottedName } from "../support/syntax.ts";

export const literalArray: Mutator<
  SyntaxKind.ArrayLiteralExpression | SyntaxKind.NewExpression | SyntaxKind.CallExpression
> = {
  name: "literal/array",
  description: "Empties an array, or fills an empty one.",
  kinds: [SyntaxKind.ArrayLiteralExpression, SyntaxKind.NewExpression, SyntaxKind.CallExpression],
  *mutate(node) {
    const array = node.compilerNode;
    if (ts.isArrayLiteralExpression(array)) {
      if (!isAssignedTo(array)) yield replace(node, array.elements.length > 0 ? "[]" : '["mutest"]');
    } else if (array.arguments?.length && dottedName(array.expression) === "Array") {
      yield replace(node, `${node.getText().slice(0, array.arguments.pos - node.getStart())})`);
    }
  },
};
