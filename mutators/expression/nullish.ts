import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { swapOperator } from "../support/operators.ts";

export const expressionNullish: Mutator<SyntaxKind.BinaryExpression> = {
  name: "expression/nullish",
  description: "Makes `??` an `||`, which also replaces 0, false and the empty string.",
  kinds: [SyntaxKind.BinaryExpression],
  optIn: true,
  *mutate(node) {
    yield* swapOperator(node, { "??": "||", "??=": "||=" });
  },
};
