import { SyntaxKind } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { keepOnly } from "../support/expressions.ts";
import { parenthesize } from "../support/operators.ts";

export const arithmeticSign: Mutator<SyntaxKind.PrefixUnaryExpression> = {
  name: "arithmetic/sign",
  description: "Removes a unary minus, or makes one of a unary plus.",
  kinds: [SyntaxKind.PrefixUnaryExpression],
  *mutate(node) {
    const { operator, operand } = node.compilerNode;
    if (operator === SyntaxKind.MinusToken) yield keepOnly(node, operand);
    if (operator === SyntaxKind.PlusToken)
      yield replace(node, `-${parenthesize(operand.getText(), operand.getText().startsWith("-"))}`);
  },
};
