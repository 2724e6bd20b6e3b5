import { SyntaxKind } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { operatorOf } from "../support/operators.ts";
import { unwrap } from "../support/syntax.ts";

export const expressionRemove: Mutator<SyntaxKind.BinaryExpression> = {
  name: "expression/remove",
  description: "Makes each operand of `&&` true, and each operand of `||` false.",
  kinds: [SyntaxKind.BinaryExpression],
  *mutate(node) {
    const operator = operatorOf(node.compilerNode);
    if (operator !== "&&" && operator !== "||") return;
    const neutral = operator === "&&" ? "true" : "false";
    for (const operand of [node.getLeft(), node.getRight()]) {
      // The operands of a longer chain are reached through its inner links.
      const value = unwrap(operand.compilerNode);
      if (operatorOf(value) !== operator && value.getText() !== neutral) yield replace(operand, neutral);
    }
  },
};
