import { SyntaxKind } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { isAssignedTo } from "../support/expressions.ts";

export const literalObject: Mutator<SyntaxKind.ObjectLiteralExpression> = {
  name: "literal/object",
  description: "Empties an object.",
  kinds: [SyntaxKind.ObjectLiteralExpression],
  *mutate(node) {
    if (node.compilerNode.properties.length > 0 && !isAssignedTo(node.compilerNode))
      yield replace(node, "{}");
  },
};
