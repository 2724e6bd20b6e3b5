import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { isText } from "../support/expressions.ts";
import { swapOperator } from "../support/operators.ts";

export const arithmeticOperator: Mutator<SyntaxKind.BinaryExpression> = {
  name: "arithmetic/operator",
  description: "Swaps an arithmetic operator. A `+` that plainly joins strings is left alone.",
  kinds: [SyntaxKind.BinaryExpression],
  *mutate(node) {
    if (!isText(node.compilerNode))
      yield* swapOperator(node, { "+": "-", "-": "+", "*": "/", "/": "*", "%": "*", "**": "*" });
  },
};
