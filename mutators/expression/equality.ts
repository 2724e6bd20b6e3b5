import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { swapOperator } from "../support/operators.ts";

export const expressionEquality: Mutator<SyntaxKind.BinaryExpression> = {
  name: "expression/equality",
  description: "Negates a test for equality.",
  kinds: [SyntaxKind.BinaryExpression],
  *mutate(node) {
    yield* swapOperator(node, { "===": "!==", "!==": "===", "==": "!=", "!=": "==" });
  },
};
