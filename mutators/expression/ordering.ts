import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { swapOperator } from "../support/operators.ts";

export const expressionOrdering: Mutator<SyntaxKind.BinaryExpression> = {
  name: "expression/ordering",
  description: "Negates a comparison.",
  kinds: [SyntaxKind.BinaryExpression],
  *mutate(node) {
    yield* swapOperator(node, { "<": ">=", "<=": ">", ">": "<=", ">=": "<" });
  },
};
