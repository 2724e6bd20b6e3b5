import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { swapOperator } from "../support/operators.ts";

export const expressionComparison: Mutator<SyntaxKind.BinaryExpression> = {
  name: "expression/comparison",
  description: "Moves the boundary of a comparison.",
  kinds: [SyntaxKind.BinaryExpression],
  *mutate(node) {
    yield* swapOperator(node, { "<": "<=", "<=": "<", ">": ">=", ">=": ">" });
  },
};
