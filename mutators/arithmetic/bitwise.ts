import { Node, SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { keepOnly } from "../support/expressions.ts";
import { swapOperator } from "../support/operators.ts";

export const arithmeticBitwise: Mutator<SyntaxKind.BinaryExpression | SyntaxKind.PrefixUnaryExpression> = {
  name: "arithmetic/bitwise",
  description: "Swaps a bitwise operator, or removes `~`.",
  kinds: [SyntaxKind.BinaryExpression, SyntaxKind.PrefixUnaryExpression],
  *mutate(node) {
    if (Node.isBinaryExpression(node))
      yield* swapOperator(node, { "&": "|", "|": "&", "^": "&", "<<": ">>", ">>": "<<", ">>>": "<<" });
    else if (node.getOperatorToken() === SyntaxKind.TildeToken)
      yield keepOnly(node, node.compilerNode.operand);
  },
};
