import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { swapOperator } from "../support/operators.ts";

export const expressionLogical: Mutator<SyntaxKind.BinaryExpression> = {
  name: "expression/logical",
  description: "Swaps `&&` and `||`, and makes `??` an `&&`, in assignments too.",
  kinds: [SyntaxKind.BinaryExpression],
  *mutate(node) {
    yield* swapOperator(node, {
      "&&": "||",
      "||": "&&",
      "??": "&&",
      "&&=": "||=",
      "||=": "&&=",
      "??=": "&&=",
    });
  },
};
